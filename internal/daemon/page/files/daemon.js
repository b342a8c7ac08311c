// The control routes. Their addresses are relative, and so carry the token.

import {byId} from './dom.js';

export async function request(method, route, body, signal) {
  const answer = await fetch('v1/' + route, {method, body: body && JSON.stringify(body), signal});
  if (!answer.ok) {
    const refusal = await answer.json().catch(() => ({error: 'the daemon does not answer'}));
    throw new Error(refusal.error);
  }
  return answer;
}

let errorTimer;

// act makes a change, and shows a refusal.
export async function act(method, route, body) {
  try {
    await request(method, route, body);
  } catch (error) {
    Object.assign(byId('error'), {textContent: error.message, hidden: false});
    clearTimeout(errorTimer);
    errorTimer = setTimeout(() => byId('error').hidden = true, 6000);
  }
}

// nameOf tells an entity from its namesakes on any board.
export const nameOf = (board, entity) => entity.node || `${board.node}:${entity.id}`;

export const sleep = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

// visible waits for the page to be seen, so that a hidden tab costs the daemon nothing.
export async function visible() {
  while (document.hidden) await new Promise(resolve => document.addEventListener('visibilitychange', resolve, {once: true}));
}
