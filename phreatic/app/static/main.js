// Starts the page, and draws each of its parts when the state changes.

import { get } from "./api.js";
import { byId, render, setSettled } from "./dom.js";
import { fit, watchSize } from "./drawing/camera.js";
import { cursorLayer, readout } from "./drawing/cursor.js";
import { legend } from "./drawing/legend.js";
import { listenToPointer } from "./drawing/pointer.js";
import { scene } from "./drawing/scene.js";
import { options, toolbar } from "./drawing/toolbar.js";
import { act, onView, watchFile } from "./editing.js";
import { forms, listenForHelp } from "./forms/panel.js";
import { listenToKeys } from "./keys.js";
import { listenToDivider } from "./panes/divider.js";
import { banners, header } from "./panes/header.js";
import { results } from "./panes/results.js";
import { flushSource, listenToSource, showSource } from "./panes/source.js";
import { offerStarts, showStart } from "./panes/start.js";
import { follow } from "./solving.js";
import { complain, onUpdate, state, update } from "./state.js";

onUpdate((isCursorOnly) => {
  const { view } = state;
  setSettled(!state.pending);
  if (view) {
    render(byId("cursor"), cursorLayer());
    render(byId("readout"), readout(view));
  }
  if (isCursorOnly) return;
  render(byId("header"), header(view));
  render(byId("banners"), banners(view));
  showStart();
  if (!view) return;
  document.title = `${view.saved ? "" : "• "}${view.name} – phreatic`;
  byId("canvas").dataset.tool = state.tool;
  render(byId("tools"), toolbar());
  render(byId("options"), options(view));
  render(byId("scene"), scene(view));
  render(byId("legend"), legend(view));
  render(byId("results"), results(view));
  render(byId("forms"), forms(view));
  showSource(view);
  document.body.setAttribute("aria-busy", String(state.pending > 0));
});

onView((before) => {
  if (before?.name !== state.view?.name && before?.text !== state.view?.text) {
    update({ answer: null, table: null, reported: "", step: null, slice: null, selected: null });
    update({ tool: "select", points: [], opened: new Map(), resultTab: "case" });
    update({ material: state.view?.scene.zones[0]?.material ?? "fill" });
    fit();
  }
  follow();
});

watchSize();
listenToPointer();
listenToKeys();
listenToSource();
listenToDivider();
listenForHelp();
try {
  update({ schema: await get("schema") });
  await act({ do: "look" });
  if (!state.view) await offerStarts();
} catch (error) {
  complain(error);
}
void watchFile(flushSource);
