import {request, sleep, visible} from './daemon.js';
import {byId, html} from './dom.js';

const keptLines = 200;
const drawPeriod = 200;
const everyFrame = /^VIDIOC_(D?QBUF|DQEVENT)$/;

// brief writes a struct without the fields that are zero.
function brief(value) {
  if (Array.isArray(value)) return value.map(brief).join(', ');
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  if (Array.isArray(value.controls)) return brief(value.controls);
  if ('id' in value && 'value' in value) return `${value.id}=${value.value}`;
  return Object.entries(value).flatMap(([key, field]) => {
    const text = field && field !== 'none' ? brief(field) : '';
    return text ? [typeof field === 'object' ? `${key}={${text}}` : `${key}=${text}`] : [];
  }).join(' ');
}

function row(call) {
  const cells = [
    new Date(call.time).toLocaleTimeString('en-GB', {hour: '2-digit', minute: '2-digit', second: '2-digit', fractionalSecondDigits: 3}),
    call.process ?? '', call.entity ?? call.node ?? '', call.ioctl ?? {start: 'trace started'}[call.type] ?? call.type,
    call.errno ? [call.errno, call.reason].filter(Boolean).join(': ') : brief(call.lost ?? call.result ?? call.arg),
  ];
  return html('li', {class: call.errno ? 'failed' : '', title: cells.at(-1)}, ...cells.map(text => html('span', {}, text)));
}

function draw(calls) {
  const lines = byId('calls'), atEnd = lines.scrollHeight - lines.scrollTop - lines.clientHeight < 30;
  lines.append(...calls.map(row));
  while (lines.children.length > keptLines) lines.firstChild.remove();
  if (atEnd) lines.scrollTop = lines.scrollHeight;
}

async function read(signal) {
  const reader = (await request('GET', 'trace', undefined, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  const wanted = call => byId('trace-buffers').checked || !everyFrame.test(call.ioctl) || call.errno && !['EAGAIN', 'ENOENT'].includes(call.errno);
  let rest = '', waiting = [], timer;
  for (let chunk; !(chunk = await reader.read()).done;) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop();
    waiting = [...waiting, ...lines.map(line => JSON.parse(line)).filter(wanted)].slice(-keptLines);
    timer ??= setTimeout(() => {
      draw(waiting);
      [waiting, timer] = [[], undefined];
    }, drawPeriod);
  }
}

// followTrace reads the trace only while it is seen: without a reader, the daemon records nothing.
export async function followTrace() {
  for (const paused = byId('trace-paused'); ; await sleep(500)) {
    await visible();
    if (paused.checked) continue;
    const stop = new AbortController();
    paused.addEventListener('change', () => stop.abort(), {signal: stop.signal});
    document.addEventListener('visibilitychange', () => stop.abort(), {signal: stop.signal});
    await read(stop.signal).catch(() => {}); // the status tells of a daemon that has gone
    stop.abort();
  }
}
