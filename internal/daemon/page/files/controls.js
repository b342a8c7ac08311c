import {act, nameOf} from './daemon.js';
import {byId, html, list, setText} from './dom.js';
import {follow, slider} from './slider.js';

// The daemon would set these too, as hardware can. The page keeps to what a client may.
const locks = ['read-only', 'grabbed', 'inactive', 'disabled'];

const row = (c, ...content) => html('label', {class: 'row'}, html('span', {}, c.name), ...content);

function range(c, send) {
  const {element, update} = slider(c.name, send);
  return {element, update: c => update({...c, text: c.value})};
}

function choice(c, input, property, send, read) {
  const show = follow(input, property, send);
  return {
    element: row(c, input),
    update(c) {
      input.disabled = c.disabled;
      show(read(c.value));
    },
  };
}

function menu(c, send) {
  const items = c.menu.map(item => html('option', {value: item.index}, item.name));
  return choice(c, html('select', {name: c.name}, ...items), 'value', send, String);
}

const toggle = (c, send) => choice(c, html('input', {type: 'checkbox', name: c.name}), 'checked', send, value => value !== '0');

const button = (c, send) => ({element: row(c, html('button', {name: c.name, onclick: () => send(0)}, 'Press'))});

function reading(c) {
  const output = html('output');
  return {element: row(c, output), update: c => setText(output, c.menu?.find(item => item.index == c.value)?.name ?? c.value)};
}

function widgetOf(c) {
  if (c.flags.includes('has-payload') || c.flags.includes('read-only')) return reading;
  if (c.menu) return menu;
  if (c.type === 'bool') return toggle;
  if (c.type === 'button') return button;
  return c.type.startsWith('int') && c.min < c.max ? range : reading;
}

export function showControls(board, entity) {
  const name = nameOf(board, entity), order = [range, menu, toggle, button, reading];
  const controls = entity.control_info
    .map(c => ({...c, value: entity.controls[c.name] ?? '', disabled: locks.some(flag => c.flags.includes(flag))}))
    .sort((a, b) => order.indexOf(widgetOf(a)) - order.indexOf(widgetOf(b)));
  list(byId('controls'), controls, c => JSON.stringify([name, c.name, widgetOf(c).name]),
    c => widgetOf(c)(c, value => act('POST', 'set', {entity: name, control: c.name, value})));
}
