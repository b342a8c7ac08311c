import {act, nameOf, request, sleep, visible} from './daemon.js';
import {byId, html, list, setText} from './dom.js';
import {showControls} from './controls.js';
import {showFaults} from './faults.js';
import {showGraph} from './graph.js';
import {showPictures} from './pictures.js';
import {showScene} from './scene.js';
import {followTrace} from './trace.js';

const pollPeriod = 150;

let status, boardIndex = 0, entityId;

function choose(index, id) {
  [boardIndex, entityId] = [index, id];
  show();
}

// firstToShow is the source of a running stream, or else of any.
function firstToShow(board) {
  const hasControls = e => e.control_info.length > 0, streaming = board.streams.flatMap(s => s.path);
  const candidates = board.entities.filter(hasControls);
  return candidates.find(e => streaming.includes(e.name)) ?? candidates.find(e => e.scene) ?? candidates[0] ?? board.entities[0];
}

function showBoards() {
  list(byId('boards'), status.boards.keys(), i => i, i => {
    const board = status.boards[i];
    const element = html('button', {onclick: () => choose(i)}, board.name, html('small', {}, board.node));
    return {element, update: () => element.setAttribute('aria-current', i === boardIndex)};
  });
}

function showPlug(button, unplugged, what, entity) {
  setText(button, (unplugged ? 'Plug' : 'Unplug') + what);
  button.onclick = () => act('POST', unplugged ? 'plug' : 'unplug', {entity});
}

function showProblems(board, entity) {
  const problems = board.mismatches.map(({message, mend}, i, all) => ({message, mend: mend === all[i + 1]?.mend ? '' : mend}));
  if (entity.cannot_start) problems.push({message: `${entity.name} cannot start: ${entity.cannot_start}`});
  list(byId('mismatches'), problems, JSON.stringify, ({message, mend}) => ({
    element: html('li', {}, message, mend ? html('code', {}, mend) : ''),
  }));
}

function show() {
  const board = status.boards[boardIndex];
  const entity = board.entities.find(e => e.id === entityId) ?? firstToShow(board);
  document.title = `${board.name} · vsubdevd`;
  showBoards();
  showPlug(byId('plug-board'), board.unplugged, ' board', board.node);
  showPictures(status.boards);
  showGraph(board, entity, id => choose(boardIndex, id));
  showProblems(board, entity);
  setText(byId('entity-name'), entity.name);
  setText(byId('entity-about'), [entity.kind, entity.node || 'no node', entity.signal].filter(Boolean).join(' · '));
  showPlug(byId('plug-entity'), entity.unplugged, '', nameOf(board, entity));
  showControls(board, entity);
  showScene(board, entity);
  showFaults(board, entity, status.faults);
}

// readStatus gives each source its scene.
async function readStatus() {
  const read = async route => (await request('GET', route)).json();
  const [latest, scenes] = await Promise.all([read('status'), read('scene').catch(() => [])]);
  for (const e of latest.boards.flatMap(board => board.entities)) e.scene = scenes.find(s => s.entity === e.name && s.node === e.node);
  return latest;
}

byId('reset').onclick = () => act('POST', 'reset');
followTrace();
for (;;) {
  await visible();
  const asked = performance.now();
  const latest = await readStatus().catch(() => null);
  document.body.classList.toggle('gone', !latest);
  setText(byId('connection'), latest ? 'connected' : 'the daemon has gone');
  if (latest) {
    status = latest;
    show();
  }
  // A large board or a busy machine is asked less often.
  await sleep(latest ? Math.max(pollPeriod, 3 * (performance.now() - asked)) : 2000);
}
