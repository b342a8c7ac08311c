import {byId, list, svg} from './dom.js';
import {layout, padOffset} from './layout.js';

const margin = 14;
// A link bends early, and then runs straight under its label.
const bendWidth = 42;
// A graph that would have to shrink below this is scrolled.
const leastScale = 0.6;

const ruler = new OffscreenCanvas(1, 1).getContext('2d');

function widthOf(entity) {
  ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
  return Math.max(124, Math.min(ruler.measureText(entity.name).width + 36, 320));
}

const classes = flags => Object.keys(flags).filter(name => flags[name]).join(' ');

const routeText = r => `${r.sink_pad}/${r.sink_stream} → ${r.source_pad}/${r.source_stream}`;

const formatText = f => `stream ${f.stream}: ${f.format}` + (f.crop ? ` crop:${f.crop}` : '') + (f.compose ? ` compose:${f.compose}` : '');

function drawPad(box, pad) {
  return svg('g', {class: 'pad', transform: `translate(${pad.sink ? 0 : box.width} ${padOffset(box, pad.index)})`},
    svg('title', {}, pad.formats.map(formatText).join('\n')), svg('circle', {r: 7}), svg('text', {y: 3}, String(pad.index)));
}

function drawEntity(board, box, choose) {
  const e = box.entity, gone = board.unplugged || e.unplugged, middle = box.height / 2;
  const routes = e.routes.filter(r => r.active);
  return svg('g', {
    class: classes({entity: true, video: e.video, source: e.scene, gone}), 'data-id': e.id, tabindex: 0, role: 'button',
    transform: `translate(${box.x} ${box.y})`, onclick: () => choose(e.id), onkeydown: event => event.key === 'Enter' && choose(e.id),
  },
  svg('title', {}, [e.name, ...routes.map(routeText)].join('\n')),
  svg('rect', {width: box.width, height: box.height, rx: 8}),
  ...routes.filter(r => r.sink_pad !== r.source_pad && e.pads.length > 2).map(r =>
    svg('path', {class: 'route', d: `M0 ${padOffset(box, r.sink_pad)}` + curve(0, padOffset(box, r.sink_pad), box.width, padOffset(box, r.source_pad))})),
  svg('text', {class: 'name', x: box.width / 2, y: middle - 3}, e.name),
  svg('text', {class: 'node', x: box.width / 2, y: middle + 13}, gone ? 'unplugged' : e.node || 'no node'),
  ...e.pads.map(pad => drawPad(box, pad)));
}

const curve = (x0, y0, x1, y1) => `C${(x0 + x1) / 2} ${y0} ${(x0 + x1) / 2} ${y1} ${x1} ${y1}`;

// brief returns the code and the size of a format.
const brief = format => format.split(' ')[0].split('/');

// labelOf returns the lines above a link and below it.
function labelOf(link, mismatch) {
  if (mismatch) {
    const sent = brief(mismatch.source_format), expected = brief(mismatch.sink_format);
    if (!mismatch.source_format) return ['no stream', String(mismatch.stream)];
    const differing = sent[1] === expected[1] ? 0 : 1;
    return [sent[differing], '≠ ' + expected[differing]];
  }
  const formats = link.from.entity.pads[link.source.pad].formats;
  if (!link.enabled || formats.length === 0) return [];
  return formats.length > 1 ? [brief(formats[0].format)[0], `${formats.length} streams`] : brief(formats[0].format);
}

function drawLink(board, link) {
  const same = (a, b) => a.id === b.id && a.pad === b.pad;
  const mismatch = board.mismatches.find(m => same(m.source, link.source) && same(m.sink, link.sink));
  const carries = s => [link.source, link.sink].every(end => [...s.path, s.entity].includes(end.entity));
  const points = link.stops.map(({box, offset}) => ({left: box.x, right: box.x + box.width, y: box.y + offset}));
  const d = points.slice(1).map((to, i) => `H${points[i].right}` + curve(points[i].right, points[i].y, points[i].right + bendWidth, to.y)).join('');
  const end = points.at(-1), x = end.left - 12;
  const kind = classes({off: !link.enabled, mismatch, streaming: link.enabled && board.streams.some(carries)});
  return {
    line: svg('path', {class: `link ${kind}`, d: `M${points[0].right} ${points[0].y}${d}H${end.left}`}),
    label: svg('g', {class: `label ${kind}`}, ...labelOf(link, mismatch).map((line, i) => svg('text', {x, y: end.y + (i ? 14 : -7)}, line))),
  };
}

function drawTie({primary, x, y, width, height}) {
  return svg('path', {class: 'tie', d: `M${x + width / 2} ${y + height / 2}V${primary.y + primary.height / 2}`});
}

function draw(board, choose) {
  const {boxes, links, width, height} = layout(board, widthOf), drawn = links.map(link => drawLink(board, link));
  const size = [width + 2 * margin, height + 2 * margin];
  const element = svg('svg', {viewBox: [-margin, -margin, ...size].join(' ')},
    ...[...boxes.values()].filter(box => box.primary).map(drawTie), ...drawn.map(link => link.line), ...drawn.map(link => link.label),
    ...[...boxes.values()].map(box => drawEntity(board, box, choose)));
  Object.assign(element.style, {maxWidth: `${size[0]}px`, minWidth: `${size[0] * leastScale}px`, minHeight: `${size[1] * leastScale}px`});
  return element;
}

// shapeOf holds all that the drawing depends on.
const shapeOf = board => JSON.stringify([
  board.node, board.unplugged, board.links, board.mismatches, board.streams.map(s => [s.entity, s.path]),
  board.entities.map(e => [e.unplugged, e.pads, e.routes]),
]);

export function showGraph(board, chosen, choose) {
  list(byId('graph'), [board], shapeOf, () => ({element: draw(board, choose)}));
  for (const box of byId('graph').querySelectorAll('.entity')) box.classList.toggle('chosen', box.dataset.id === String(chosen.id));
}
