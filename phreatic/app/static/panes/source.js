// The TOML. A text area takes the typing, and a copy behind it has the colours.

import { byId, h, render } from "../dom.js";
import { act, actOnLeaving, newGesture } from "../editing.js";
import { state, update } from "../state.js";

const PAUSE = 250; // ms without a key, after which the text is sent
const NEW_THOUGHT = 1500; // ms without a key, after which typing is undone separately
const MOST_LINES_COLOURED = 3000;
const TOKENS =
  /(#.*)|("(?:\\.|[^"\\])*"|'[^']*')|(^\s*\[\[?[A-Za-z"][^#]*)|(\b\d[\d._]*(?:e[-+]?\d+)?\b)/gi;

const area = /** @type {HTMLTextAreaElement} */ (byId("toml"));
/** @type {number | undefined} */
let timer;
let [gesture, lastKey] = ["", 0];
/** The revision that the text area last took its text from. */
let seen = 0;
/** Whether it holds typing that the server does not have yet. */
let isAhead = false;
/** Whether that typing is not on its way either. */
let isUnsent = false;
/** The model whose text it holds. */
let owner = "";
/** @type {[number, number]} The lines that the last edit from elsewhere changed. */
let changed = [0, 0];
let painted = "";

export function listenToSource() {
  area.oninput = () => {
    if (performance.now() - lastKey > NEW_THOUGHT || !gesture) gesture = newGesture();
    [lastKey, isAhead, isUnsent, changed] = [performance.now(), true, true, [0, 0]];
    clearTimeout(timer);
    timer = setTimeout(flushSource, PAUSE);
    paint();
  };
  area.onblur = flushSource;
  area.onscroll = () => byId("colours").scrollTo(area.scrollLeft, area.scrollTop);
  window.addEventListener("pagehide", () => isAhead && actOnLeaving(typing()));
  window.addEventListener("beforeunload", (event) => {
    if (isAhead && state.isOffline) event.preventDefault();
  });
}

/** Send what has been typed. If it does not arrive, it stays in the text area to be sent again. */
export function flushSource() {
  if (!isUnsent) return;
  clearTimeout(timer);
  isUnsent = false;
  const action = typing();
  void act(action).then((outcome) => {
    isUnsent ||= !outcome && isAhead && area.value === action.text;
    if (!outcome?.view) return;
    seen = outcome.view.revision;
    isAhead = area.value !== outcome.view.text;
    update();
  });
}

/** @param {View} view */
export function showSource(view) {
  if (owner !== view.name) [owner, isAhead, isUnsent] = [view.name, false, false];
  if (!isAhead && area.value !== view.text) {
    const [before, after] = [area.value.split("\n"), view.text.split("\n")];
    const start = after.findIndex((line, index) => line !== before[index]);
    const end = after.findLastIndex(
      (line, index) => line !== before[index + before.length - after.length],
    );
    const isWhole = !area.value || (start <= 2 && end > after.length - 4);
    const { selectionStart, scrollTop } = area;
    changed = isWhole ? [0, 0] : [start, end + 1];
    area.value = view.text;
    area.setSelectionRange(selectionStart, selectionStart);
    area.scrollTop = scrollTop;
    showLine(Math.max(changed[0], 0));
  }
  if (!isAhead) seen = view.revision;
  paint();
}

/** The line of a syntax error, from 1, or 0. @param {Problem | undefined} problem */
export function lineOf(problem) {
  return Number(problem?.text.match(/^not valid TOML.*?at line (\d+)/)?.[1] ?? 0);
}

/** @param {number} line From 1. */
export function goToLine(line) {
  const start = area.value.split("\n", line - 1).join("\n").length + Number(line > 1);
  area.focus();
  area.setSelectionRange(start, start);
  showLine(line - 1);
}

function typing() {
  return { do: "type", text: area.value, revision: seen, gesture };
}

/** @param {number} index */
function showLine(index) {
  const top = index * Number.parseFloat(getComputedStyle(area).lineHeight);
  const isInView = top >= area.scrollTop && top < area.scrollTop + area.clientHeight - 40;
  if (!isInView) area.scrollTop = top - area.clientHeight / 3;
}

function paint() {
  const wrong = lineOf(state.view?.problems[0]) - 1;
  const wanted = JSON.stringify([area.value, wrong, changed]);
  if (wanted === painted) return;
  painted = wanted;
  const lines = area.value.split("\n");
  const line = (/** @type {string} */ text, /** @type {number} */ index) => {
    const mark = index === wrong ? "wrong" : index >= changed[0] && index < changed[1] && "changed";
    return h("div", { class: mark }, coloured(text), " ");
  };
  render(byId("colours"), lines.length > MOST_LINES_COLOURED ? area.value : lines.map(line));
  byId("colours").scrollTo(area.scrollLeft, area.scrollTop);
}

/** Splitting gives the plain text and then each of the four groups, in turn. @param {string} text */
function coloured(text) {
  const kinds = ["", "comment", "text", "header", "number"];
  return text.split(TOKENS).map((piece, index) => {
    const kind = kinds[index % kinds.length];
    return piece && kind ? h(`span.${kind}`, {}, piece) : piece;
  });
}
