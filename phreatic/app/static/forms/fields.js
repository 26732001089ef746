// A form for any part of the model, built from its schema and from what the file holds.

import { control, h } from "../dom.js";
import { materialColours } from "../drawing/colours.js";
import { act, set } from "../editing.js";
import { inWords, isSame, isTable, keyOf, startsWith, valueAt } from "../paths.js";
import { complain, state, update } from "../state.js";
import { button, icon, select } from "../widgets.js";
import { rowsInput, tableNamedBy, valueInput, valuesInput } from "./inputs.js";
import { reveal } from "./reveal.js";
import { helpOf, SHAPE_NAMES, shapeFor, shapesOf } from "./schema.js";
import { textOf } from "./values.js";

/** @typedef {import("./schema.js").Shape} Shape */
/** @typedef {import("../dom.js").Part} Part */

const INPUTS = { value: valueInput, values: valuesInput, rows: rowsInput };
const FEW = 4; // entries, which are all shown open
/** @type {Map<string, {shape: Shape, over: string}>} A shape that was chosen, but has no value yet. */
const chosen = new Map();

/**
 * @param {View} view
 * @param {Schema} schema
 * @param {Path} path
 * @param {{isEntry?: boolean, isOpen?: boolean}} [how] An entry has a name that the user gave.
 * @returns {Part}
 */
export function field(view, schema, path, { isEntry = false, isOpen = true } = {}) {
  const key = keyOf(path);
  const value = valueAt(view.tables, path);
  const shapes = shapesOf(schema);
  const wish = chosen.get(key);
  const [first = "value"] = shapes.has("value") && !shapes.has("rows") ? [] : shapes.keys();
  let shape = value === undefined ? first : shapeFor(value, shapes);
  if (wish && wish.over === `${JSON.stringify(value)}`) shape = wish.shape;
  const branches = shapes.get(shape)?.filter((branch) => branch.type || branch.enum) ?? [];
  const label = isEntry ? titleOf(path, value) : inWords(path.at(-1) ?? "");
  const name = path.map(inWords).join(" ");
  const isLeaf = shape in INPUTS;
  const errors = view.problems
    .filter((problem) => (isLeaf ? startsWith : isSame)(problem.key, path))
    .map((problem) => h("p.error", {}, problem.message));
  const menu = shapes.size > 1 && shapeMenu(path, shapes, shape, value);
  const shared = { key, "data-path": key, "data-help": `${path.at(-1)}: ${helpOf(schema)}` };
  const remove = button(icon("M6 6l8 8M14 6l-8 8"), () => set(path, undefined), {
    class: "quiet on-hover",
    "aria-label": `Remove ${name}`,
    title: "Remove",
  });

  if (shape === "value" || shape === "values" || shape === "rows") {
    const about = { "aria-invalid": errors.length > 0, "aria-description": helpOf(schema) };
    const props = { id: key, "aria-label": name, ...about };
    const inputs = INPUTS[shape]({ path, schema, branches, value, props });
    const head = h("span.name", {}, h("label", { for: key }, label), menu, isEntry && remove);
    return h("div.field", shared, head, inputs, errors);
  }
  const [branch = {}] = branches;
  if (value === undefined && shape !== "named") {
    const [place, empty] = shape === "list" ? [[...path, 0], {}] : [path, {}];
    const adder = button("Add", () => add(place, empty), { "aria-label": `Add ${name}` });
    return h(
      "div.group.absent",
      shared,
      h("div.title", {}, h("span", {}, label), menu, adder),
      errors,
    );
  }
  const hasProblem = view.problems.some((problem) => startsWith(problem.key, path));
  const isShown =
    state.opened.get(key) ??
    (hasProblem || (isOpen && (value !== undefined || path[0] === "materials")));
  const colour =
    path.length === 2 && path[0] === "materials" && materialColours(view).get(`${path[1]}`);
  const swatch = colour && h("i.swatch", { style: { background: colour } });
  const toggle = disclosure([swatch, label], key, isShown, { class: hasProblem && "at-fault" });
  const title = h(
    "div.title",
    {},
    toggle,
    menu,
    isEntry && renamer(path),
    value !== undefined && (path.length > 1 || shape === "table") && remove,
  );
  const body = { list: items, named: entries, table: keys, file: keys }[shape];
  const kind = path.length === 1 ? "top" : isEntry && "entry";
  return h(
    "div.group",
    { ...shared, class: kind },
    title,
    errors,
    isShown && h("div.body", {}, body(view, branch, path, value)),
  );
}

/** The keys that matter are shown, and the others folded away. @type {Body} */
function keys(view, { properties = {}, required = [] }, path, value) {
  const given = Object.keys(isTable(value) ? value : {});
  const wanted = view.problems
    .filter((one) => startsWith(one.key, path))
    .map((one) => one.key[path.length]);
  const names = [...new Set([...required, ...Object.keys(properties), ...given])];
  const isPlain = (/** @type {string} */ name) =>
    names.length <= FEW ||
    [given, required, wanted].some((some) => some.includes(name)) ||
    properties[name]?.usual;
  const [plain, rest] = [names.filter(isPlain), names.filter((name) => !isPlain(name))];
  const more = `${keyOf(path)} more`;
  const isUnfolded = state.opened.get(more) ?? false;
  // Unfolded, every key keeps its place, so that one which is given a value does not jump.
  const fields = (isUnfolded ? names : plain).map((name) =>
    field(view, Object.hasOwn(properties, name) ? (properties[name] ?? {}) : {}, [...path, name]),
  );
  const label = isUnfolded ? "Fewer keys" : `${rest.length} more keys`;
  return [
    ...fields,
    rest.length > 0 && disclosure(label, more, isUnfolded, { class: "more", key: "more" }),
  ];
}

/** @typedef {(view: View, branch: Schema, path: Path, value: Value | undefined) => (Part | false)[]} Body */

/** @type {Body} */
function entries(view, { additionalProperties, properties = {} }, path, value) {
  const names = Object.keys(isTable(value) ? value : {});
  const schema = typeof additionalProperties === "object" ? additionalProperties : {};
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const input = control(event).querySelector("input");
    const name = input?.value.trim() ?? "";
    if (names.includes(name)) return complain(`there is a ${name} already; choose another name`);
    if (input) input.value = "";
    const [shape] = shapesOf(schema).keys();
    return (
      name &&
      add(
        [...path, name],
        shape === "value" ? "" : shape === "values" || shape === "rows" ? [] : {},
      )
    );
  };
  const about = { "aria-label": `New name in ${path.map(inWords).join(" ")}`, "data-given": "" };
  return [
    ...names.map((name) => {
      const own = Object.hasOwn(properties, name) && properties[name];
      return field(view, own || schema, [...path, name], {
        isEntry: true,
        isOpen: names.length <= FEW,
      });
    }),
    h(
      "form.adder",
      { key: "adder", onsubmit },
      h("input", { ...about, placeholder: "New name", required: true, autocomplete: "off" }),
      h("button", {}, "Add"),
    ),
  ];
}

/** @type {Body} */
function items(view, branch, path, value) {
  const list = Array.isArray(value) ? value : [];
  const how = { isEntry: true, isOpen: list.length === 1 };
  const about = {
    class: "adder",
    key: "adder",
    "aria-label": `Add to ${path.map(inWords).join(" ")}`,
  };
  return [
    ...list.map((_, index) => field(view, branch.items ?? {}, [...path, index], how)),
    button("Add", () => add([...path, list.length], {}), about),
  ];
}

/** An earthquake has none, as its name may set its level. @param {Path} path */
function renamer(path) {
  const [table, old] = path.map(String);
  const tables = ["materials", "variants", ...state.schema.analyses];
  if (path.length !== 2 || !tables.includes(table ?? "")) return null;
  const rename = () => {
    const name = prompt(`Rename ${old} to`, old);
    return name && name !== old && act({ do: "rename", path, name });
  };
  const about = { "aria-label": `Rename ${path.map(inWords).join(" ")}`, title: "Rename" };
  return button(icon("M5 15v-2l8-8 2 2-8 8z"), rename, { ...about, class: "quiet on-hover" });
}

/** @param {Path} path @param {Value} value */
async function add(path, value) {
  if (await set(path, value)) reveal(path, true);
}

/** @param {Path} path @param {Value | undefined} value */
function titleOf(path, value) {
  const last = path.at(-1);
  if (typeof last === "string") return last;
  const said = isTable(value) ? (value.name ?? value.material ?? value.type ?? value.seepage) : "";
  return `${last}  ${typeof said === "object" ? "" : textOf(said)}`;
}

/**
 * @param {import("../dom.js").Content} label
 * @param {string} key
 * @param {boolean} isOpen
 * @param {Record<string, unknown>} props
 */
function disclosure(label, key, isOpen, props) {
  const toggle = () => update({ opened: state.opened.set(key, !isOpen) });
  return button(label, toggle, {
    ...props,
    class: `disclosure ${props.class || ""}`,
    "aria-expanded": isOpen,
  });
}

/** @param {Path} path @param {Map<Shape, Schema[]>} shapes @param {Shape} shape @param {Value | undefined} value */
function shapeMenu(path, shapes, shape, value) {
  const choose = (/** @type {string} */ name) => {
    const wanted = /** @type {Shape} */ (name);
    const table = tableNamedBy(path);
    const isName =
      typeof value === "string" && table && shapes.get(wanted)?.[0]?.properties?.[table];
    const [only] = Array.isArray(value) && value.length === 1 ? value : [];
    if (only !== undefined && shapeFor(only, shapes) === wanted) return set(path, only);
    if (wanted === "list")
      return set(path, [value === undefined || Array.isArray(value) ? {} : value]);
    if (!(wanted in INPUTS))
      return add(path, isName ? { [table]: value } : wanted === "file" ? { file: "" } : {});
    chosen.set(keyOf(path), { shape: wanted, over: `${JSON.stringify(value)}` });
    return update();
  };
  /** @type {[string, string][]} */
  const options = [...shapes.keys()].map((one) => [one, SHAPE_NAMES[one]]);
  const props = { class: "shape", title: "Give it another way" };
  return select(`How ${path.map(inWords).join(" ")} is given`, options, shape, choose, props);
}
