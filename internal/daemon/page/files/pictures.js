import {request, sleep, visible} from './daemon.js';
import {byId, html, list, setText, svg} from './dom.js';

const leastPause = 30;
const bins = 64;

// histogram returns the outline of a picture's levels, in a box of bins by 1.
function histogram(image) {
  const context = new OffscreenCanvas(128, 96).getContext('2d');
  context.drawImage(image, 0, 0, 128, 96);
  const pixels = context.getImageData(0, 0, 128, 96).data, counts = Array(bins).fill(0);
  for (let i = 0; i < pixels.length; i += 4) {
    counts[Math.floor((0.2126 * pixels[i] + 0.7152 * pixels[i + 1] + 0.0722 * pixels[i + 2]) * bins / 256)]++;
  }
  const most = Math.max(...counts);
  return `M0 1${counts.map(count => `V${1 - Math.sqrt(count / most)}h1`).join('')}V1z`;
}

// watch shows a node's frames for as long as its figure is on the page.
async function watch(node, figure, canvas, levels) {
  for (await sleep(0); figure.isConnected; await visible()) {
    const asked = performance.now();
    try {
      const answer = await request('GET', 'picture/' + node.split('/').at(-1));
      const image = await createImageBitmap(await answer.blob());
      Object.assign(canvas, {width: image.width, height: image.height}).getContext('2d').drawImage(image, 0, 0);
      levels.setAttribute('d', histogram(image));
      image.close();
      figure.dataset.state = 'live';
    } catch {
      figure.dataset.state = 'waiting';
    }
    // The pause leaves most of a processor to the client.
    await sleep(Math.min(1000, Math.max(leastPause, performance.now() - asked)));
  }
}

function picture(stream) {
  const canvas = html('canvas', {role: 'img', 'aria-label': `The picture of ${stream.node}`}), levels = svg('path'), figures = html('span');
  const element = html('figure', {'data-state': 'waiting'},
    canvas,
    html('figcaption', {},
      html('b', {}, stream.node), html('span', {}, stream.format), figures,
      svg('svg', {class: 'histogram', viewBox: `0 0 ${bins} 1`, preserveAspectRatio: 'none'}, levels)));
  watch(stream.node, element, canvas, levels);
  return {element, update: s => setText(figures, (s.fps ? `${s.fps.toFixed(1)} fps · ` : '') + `${s.delivered} frames · ${s.lost} lost`)};
}

export function showPictures(boards) {
  const streams = boards.flatMap(board => board.streams).filter(s => s.images);
  list(byId('pictures'), streams, s => s.node + s.format, picture);
  byId('idle').hidden = streams.length > 0;
}
