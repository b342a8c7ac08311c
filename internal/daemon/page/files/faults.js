import {act, nameOf} from './daemon.js';
import {byId, html, list, setText} from './dom.js';

const offers = [
  ['Drop 10 frames', {frames: 'drop', times: 10}],
  ['Corrupt 10 frames', {frames: 'corrupt', times: 10}],
  ['Stall', {frames: 'stall'}],
  ['Fail calls', {errno: 'EIO'}],
  ['Slow calls', {delay: '250ms'}],
];

function describe(f) {
  const what = f.frames ? `${f.frames} frames` : [f.delay && `wait ${f.delay}`, f.errno].filter(Boolean).join(', ');
  return [what, f.ioctl, f.control].filter(Boolean).join(' on ') + ` · ${f.entity || f.board}`;
}

export function showFaults(board, entity, faults) {
  const name = nameOf(board, entity);
  list(byId('fault-buttons'), offers, ([label]) => label + name, ([label, fault]) => ({
    element: html('button', {title: `on ${entity.name}`, onclick: () => act('POST', 'faults', {entity: name, ...fault})}, label),
  }));
  list(byId('fault-list'), faults, f => f.id, f => {
    const hits = html('output'), clear = html('button', {onclick: () => act('DELETE', `faults/${f.id}`)}, 'Clear');
    return {
      element: html('li', {class: 'row'}, html('span', {}, describe(f)), hits, clear),
      update: f => setText(hits, f.times ? `${f.hit} of ${f.times}` : `${f.hit} hit`),
    };
  });
}
