import {html, setText, svg} from './dom.js';

// holdTime keeps a status that was asked for before a change from undoing it.
const holdTime = 700;
const historyTime = 20000;

// sender sends one value at a time, and of those that have piled up only the last.
function sender(send) {
  let busy = false, next;
  return async value => {
    next = value;
    for (; !busy && next !== undefined; busy = false) {
      [value, next, busy] = [next, undefined, true];
      await send(value);
    }
  };
}

// follow ties an input to a value that can also change elsewhere. It returns the function
// that reports such a change.
export function follow(input, property, send) {
  let touched = -holdTime;
  const sendLatest = sender(send);
  input.oninput = () => {
    touched = performance.now();
    sendLatest(input[property]);
  };
  return value => {
    if (performance.now() - touched > holdTime) input[property] = value;
  };
}

// sparkline draws the latest values, once they differ.
export function sparkline() {
  const line = svg('polyline'), element = svg('svg', {class: 'sparkline', viewBox: '0 0 100 20', preserveAspectRatio: 'none'}, line);
  let history = [];
  const add = value => {
    const now = performance.now();
    history = [...history.filter(point => now - point.time < historyTime), {time: now, value}];
    const values = history.map(point => point.value), low = Math.min(...values), span = Math.max(...values) - low;
    const place = point => `${100 - 100 * (now - point.time) / historyTime},${19 - 18 * (point.value - low) / span}`;
    line.setAttribute('points', span ? history.map(place).join(' ') : '');
  };
  return {element, add};
}

// slider is a row with a name, a value, its history and a handle.
export function slider(name, send) {
  const input = html('input', {type: 'range', name}), output = html('output'), history = sparkline();
  const show = follow(input, 'value', send);
  return {
    element: html('label', {class: 'row slider'}, html('span', {}, name), history.element, output, input),
    update({min, max, step, value, text, disabled = false}) {
      Object.assign(input, {min, max, step, disabled});
      show(value);
      input.style.setProperty('--filled', `${100 * (input.value - min) / (max - min)}%`);
      setText(output, text);
      history.add(Number(value));
    },
  };
}
