import {act, nameOf} from './daemon.js';
import {byId, list, setText} from './dom.js';
import {slider} from './slider.js';

// The handle for brightness moves in stops, as a camera's does.
const sliders = [
  {
    name: 'brightness', write: stops => Number((2 ** stops).toPrecision(3)),
    read: s => ({min: -6, max: 3, step: 0.1, value: Math.log2(Math.max(s.brightness, 2 ** -6)), text: `× ${s.brightness}`}),
  },
  {name: 'kelvin', write: Number, read: s => ({min: 2000, max: 10000, step: 50, value: s.kelvin, text: `${s.kelvin} K`})},
  {name: 'best_focus', write: Number, read: s => s.focus && {...s.focus, step: 1, value: s.focus.best, text: String(s.focus.best)}},
];

// sourceOf returns the source that an entity is, or belongs to, or is fed by, or else any.
function sourceOf(board, entity) {
  const near = [entity];
  for (const e of near) {
    if (e.scene) return e;
    const feeds = other => board.links.some(l => l.enabled && l.source.id === other.id && l.sink.id === e.id);
    near.push(...board.entities.filter(other => !near.includes(other) && (other.ancillary.includes(e.id) || feeds(other))));
  }
  return board.entities.find(e => e.scene);
}

export function showScene(board, entity) {
  const source = sourceOf(board, entity);
  byId('scene').hidden = !source;
  if (!source) return;
  const name = nameOf(board, source);
  setText(byId('scene-of'), `${source.scene.file.split('/').at(-1) || 'the chart'}, before ${source.name}`);
  list(byId('scene-sliders'), sliders.filter(s => s.read(source.scene)).map(s => ({...s, scene: source.scene})), s => s.name + name, s => {
    const {element, update} = slider(s.name, value => act('POST', 'scene', {entity: name, [s.name]: s.write(value)}));
    return {element, update: s => update(s.read(s.scene))};
  });
}
