// Sends actions to the server one at a time, and shows the model that comes back.

import { get, post } from "./api.js";
import { complain, state, update } from "./state.js";

/** @typedef {{view: View | null, focus?: Path | null}} Outcome */

const POLL = 1000; // ms
/** @type {{action: Action, done: (outcome: Outcome | null) => void}[]} */
const queue = [];
/** @type {((before: View | null) => void)[]} */
const watchers = [];

/** Be told of each new view, with the one before it. @param {(before: View | null) => void} watch */
export function onView(watch) {
  watchers.push(watch);
}

/** A name for edits that are undone together. */
export const newGesture = () => crypto.randomUUID();

/**
 * Of one gesture's edits that are waiting, only the latest is sent.
 * @param {Action} action
 * @returns {Promise<Outcome | null>} null if it was refused or replaced.
 */
export function act(action) {
  return new Promise((done) => {
    const last = queue.length > 1 ? queue.at(-1) : undefined;
    if (action.gesture && last?.action.gesture === action.gesture) queue.pop()?.done(null);
    queue.push({ action, done });
    update({ pending: queue.length });
    if (queue.length === 1) void drain();
  });
}

/** @param {Path} path @param {Value | undefined} value undefined removes the key. */
export function set(path, value) {
  return act({ do: "set", path, value });
}

/** Send an action at once, for the page is closing. @param {Action} action */
export function actOnLeaving(action) {
  post("act", bodyOf(action), { keepalive: true }).catch(() => {});
}

/** Send a file, and show what it changed. @param {string} address @param {Blob} file */
export async function upload(address, file) {
  try {
    await post(address, file);
    return await act({ do: "look" });
  } catch (error) {
    complain(error);
    return null;
  }
}

/**
 * Notice edits from outside, and a server that has stopped.
 * @param {() => void} onReturn Called when the server can be reached again.
 */
export async function watchFile(onReturn) {
  try {
    const seen = state.view?.revision ?? null;
    const revision = await get("revision");
    if (state.isOffline) {
      update({ isOffline: false });
      onReturn();
    }
    if (revision !== seen && !queue.length) await act({ do: "look" });
  } catch {
    update({ isOffline: true });
  }
  setTimeout(watchFile, POLL, onReturn);
}

/** @param {Action} action */
function bodyOf(action) {
  const { view, variant } = state;
  return JSON.stringify({ revision: view?.revision ?? 0, variant, case: state.case, ...action });
}

async function drain() {
  for (let next = queue[0]; next; next = queue[0]) {
    const asked = { variant: state.variant, case: state.case };
    /** @type {Outcome | null} */
    let outcome = null;
    try {
      outcome = await post("act", bodyOf(next.action));
    } catch (error) {
      complain(error);
    }
    queue.shift();
    update({ pending: queue.length });
    if (outcome?.view) {
      if (next.action.do !== "look") update({ message: null });
      show(outcome.view, asked.variant === state.variant && asked.case === state.case);
    }
    next.done(outcome);
  }
}

/** @param {View} view @param {boolean} isStillChosen No other case was chosen meanwhile. */
function show(view, isStillChosen) {
  const before = state.view;
  // While its text is being mended, the last section that could be drawn stays on the sheet.
  const hasShapes = !view.tables || view.tables.zones || view.tables.embankment;
  if (before?.name === view.name && hasShapes && !view.scene.zones.length) {
    const { materials } = view.tables ? view.scene : before.scene;
    view.scene = { ...before.scene, materials, handles: [], isOld: true };
  }
  update({ view });
  // A model with an error does not know its cases, and the choice must outlast the error.
  if (isStillChosen && !view.problems.length) update({ variant: view.variant, case: view.case });
  if (view.notice) update({ message: { text: view.notice, isError: false } });
  for (const watch of watchers) watch(before);
}
