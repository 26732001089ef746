// The bar at the top, and the messages under it.

import { h } from "../dom.js";
import { act } from "../editing.js";
import { choose, runWhole } from "../solving.js";
import { state } from "../state.js";
import { button, icon, plainOptions, select } from "../widgets.js";
import { toast } from "./message.js";
import { flushSource } from "./source.js";
import { offerStarts } from "./start.js";

export function save() {
  flushSource();
  return act({ do: "save" });
}

/** @param {View} view */
function saveAs(view) {
  flushSource();
  const name = prompt("Save in the same folder as", view.name.split("/").at(-1));
  return name && act({ do: "save", name });
}

/** @param {View | null} view */
export function header(view) {
  const start = [
    h("h1", {}, h("img", { src: "icon.svg", alt: "" }), "phreatic"),
    button("Open…", offerStarts, { title: "Open or start a model (Ctrl+O)" }),
  ];
  if (!view) return start;
  const step = (
    /** @type {"undo" | "redo"} */ way,
    /** @type {string} */ title,
    /** @type {string} */ outline,
  ) =>
    button(icon(outline), () => act({ do: way }), {
      "aria-label": title.slice(0, 4),
      title,
      disabled: !view[way],
    });
  const isBlocked = Boolean(state.running) || view.problems.length > 0 || !view.cases.length;
  /** @type {[string, string][]} */
  const cases = view.cases.map(({ id, kind, name }) => [
    id,
    `${name} (${kind.replaceAll("_", " ")})`,
  ]);
  const variants = plainOptions(view.variants);
  return [
    start,
    button("Save", save, { title: "Save (Ctrl+S)", class: !view.saved && "primary" }),
    button("Save as…", () => saveAs(view)),
    step("undo", "Undo (Ctrl+Z)", "M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H9"),
    step("redo", "Redo (Ctrl+Y)", "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h3"),
    h("span.file", {}, h("b", {}, view.name), view.saved ? "saved" : "not saved"),
    variants.length > 0 &&
      h(
        "label",
        { key: "variant" },
        "Variant",
        select("Variant", variants, view.variant, (variant) => choose({ variant })),
      ),
    cases.length > 0 &&
      h(
        "label",
        { key: "case" },
        "Case",
        select("Case", cases, view.case, (id) => choose({ case: id })),
      ),
    button("Run all", () => runWhole("all"), {
      disabled: isBlocked,
      title: "Solve every case of every variant",
    }),
    button("Report", () => runWhole("report"), {
      disabled: isBlocked,
      title: "Solve all, and write the report",
    }),
  ];
}

/** @param {View | null} view */
export function banners(view) {
  const { message, isOffline } = state;
  const stopped =
    "The app has stopped. Start it again with this model, and your changes will be there. " +
    "Copy anything that you have typed since it stopped.";
  return [
    isOffline && h("div.banner.bad", { role: "alert", key: "offline" }, stopped),
    view?.conflict &&
      h(
        "div.banner",
        { role: "alert", key: "conflict" },
        h(
          "span",
          {},
          `${view.name} was changed outside the app. Undo can bring back the one that you do not keep.`,
        ),
        button("Load the file", () => act({ do: "revert" })),
        button("Keep mine and save", () => act({ do: "save", overwrite: true })),
      ),
    message && !state.choices && toast(message),
  ];
}
