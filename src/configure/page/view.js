// The page. Only the rows in sight exist as elements, and a name is only ever set as text.

import { Outline } from "./outline.js";
import { Session } from "./session.js";

/** In pixels, as in the style sheet. */
const ROW_HEIGHT = 30;
const MAX_INDENT = 24;
/** A longer list of features is cut short. */
const MAX_LISTED = 60;

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {string} className @param {...(string | Node)} content */
function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/** @param {string} className @param {string} text @param {string} label @param {() => void} action */
function button(className, text, label, action) {
  const made = element("button", className, text);
  made.title = label;
  made.setAttribute("aria-label", label);
  made.addEventListener("click", (event) => {
    event.stopPropagation();
    action();
  });
  return made;
}

/** @type {import("./session.js").Model} */
const model = JSON.parse(byId("model").textContent ?? "");
const session = new Session(model);
const outline = new Outline(model);
const features = [...model.names.keys()];
const lowerNames = model.names.map((name) => name.toLowerCase());
const tree = byId("tree");
const search = /** @type {HTMLInputElement} */ (byId("search"));
const shownStatus = /** @type {HTMLSelectElement} */ (byId("shown"));
const opener = /** @type {HTMLInputElement} */ (byId("file"));

/** @type {number[]} */
let rows = [];
let current = 0;
let statuses = features.map((feature) => session.status(feature));
/** @type {Set<number>} The features whose status the latest action changed. */
let changed = new Set();
/** @type {[number, boolean][][]} The choices before each action. */
const earlier = [];

function isFiltered() {
  return search.value.trim() !== "" || shownStatus.value !== "";
}

/** @param {number} feature */
function matches(feature) {
  const isInStatus = shownStatus.value === "" || shownStatus.value.split(" ").includes(statuses[feature]);
  return isInStatus && lowerNames[feature].includes(search.value.trim().toLowerCase());
}

/** @param {number} feature @param {number} place */
function row(feature, place) {
  const [name, status] = [model.names[feature], statuses[feature]];
  const isUnfolded = isFiltered() || outline.isUnfolded[feature] === 1;
  const fold = outline.hasChildren[feature]
    ? button("fold", isUnfolded ? "▾" : "▸", `${isUnfolded ? "Fold" : "Unfold"} ${name}`, () => toggleFold(feature))
    : element("span", "fold");
  const yes = button("yes", "✓", `${status === "selected" ? "Retract" : "Select"} ${name}`, () => toggle(feature, true));
  const no = button("no", "✕", `${status === "deselected" ? "Retract" : "Deselect"} ${name}`, () => toggle(feature, false));
  fold.tabIndex = yes.tabIndex = no.tabIndex = -1;
  const texts = [element("span", "name", name), element("span", "kind", outline.kinds[feature])];
  const made = element("div", `row ${status}`, fold, yes, no, ...texts, element("span", "status", status === "open" ? "" : status));
  made.id = `feature-${feature}`;
  made.classList.toggle("changed", changed.has(feature));
  made.classList.toggle("context", isFiltered() && !matches(feature));
  made.style.top = `${place * ROW_HEIGHT}px`;
  made.style.paddingLeft = `${6 + 20 * Math.min(outline.depths[feature], MAX_INDENT)}px`;
  made.setAttribute("role", "treeitem");
  made.setAttribute("aria-label", `${name}, ${status}`);
  made.setAttribute("aria-level", String(outline.depths[feature] + 1));
  made.setAttribute("aria-selected", String(feature === current));
  if (outline.hasChildren[feature]) made.setAttribute("aria-expanded", String(isUnfolded));
  made.addEventListener("click", () => moveTo(feature));
  return made;
}

function drawRows() {
  const first = Math.max(0, Math.floor(tree.scrollTop / ROW_HEIGHT) - 5);
  const inSight = rows.slice(first, first + Math.ceil(tree.clientHeight / ROW_HEIGHT) + 10);
  byId("rows").replaceChildren(...inSight.map((feature, at) => row(feature, first + at)));
  tree.setAttribute("aria-activedescendant", inSight.includes(current) ? `feature-${current}` : "");
}

function listRows() {
  rows = isFiltered() ? outline.filtered(matches) : outline.unfolded();
  byId("rows").style.height = `${rows.length * ROW_HEIGHT}px`;
  byId("nothing").hidden = rows.length > 0;
  drawRows();
}

/** A button that leads to a feature. @param {number} feature */
function link(feature) {
  const name = model.names[feature];
  return button(`chip ${statuses[feature]}`, name, `${name}, ${statuses[feature]}`, () => {
    if (!rows.includes(feature)) {
      search.value = shownStatus.value = "";
      outline.reveal(feature);
      listRows();
    }
    moveTo(feature);
  });
}

/** @param {string} heading @param {number[]} listed */
function chips(heading, listed) {
  const more = listed.length > MAX_LISTED ? [`and ${listed.length - MAX_LISTED} more`] : [];
  const list = element("div", "chips", ...listed.slice(0, MAX_LISTED).map(link), ...more);
  return listed.length === 0 ? [] : [element("p", "", heading), list];
}

function drawWhy() {
  const status = statuses[current];
  if (status === undefined) return;
  const causes = status === "forced" || status === "excluded" ? session.why(current) : [];
  const ending = {
    open: "is open: it can still go either way.",
    selected: "is selected by you.",
    deselected: "is deselected by you.",
    forced: causes.length > 0 ? "is forced." : "is in every configuration of the model.",
    excluded: causes.length > 0 ? "is excluded." : "is in no configuration of the model.",
  }[status];
  const sentence = element("p", "", element("strong", "", model.names[current]), ` ${ending}`);
  byId("why").replaceChildren(sentence, ...chips("It follows from these choices:", causes));
}

function drawChoices() {
  const latest = [...session.choices.keys()].reverse();
  const item = (/** @type {number} */ feature) =>
    element("li", "", link(feature), button("plain", "Retract", `Retract ${model.names[feature]}`, () => retract(feature)));
  const more = latest.length > MAX_LISTED ? [element("li", "", `and ${latest.length - MAX_LISTED} earlier ones`)] : [];
  byId("choices").replaceChildren(...latest.slice(0, MAX_LISTED).map(item), ...more);
  const counts = { selected: 0, deselected: 0, forced: 0, excluded: 0, open: 0 };
  for (const status of statuses) counts[status]++;
  const count = (/** @type {[string, number]} */ [status, number]) => element("span", `count ${status}`, `${number} ${status}`);
  byId("counts").replaceChildren(...Object.entries(counts).map(count));
  byId("undo").toggleAttribute("disabled", earlier.length === 0);
  for (const id of ["reset", "save"]) byId(id).toggleAttribute("disabled", latest.length === 0);
}

/** @param {number} feature */
function moveTo(feature) {
  current = feature;
  const top = rows.indexOf(feature) * ROW_HEIGHT;
  if (top >= 0) tree.scrollTop = Math.min(top, Math.max(tree.scrollTop, top + ROW_HEIGHT - tree.clientHeight));
  drawRows();
  drawWhy();
  tree.focus();
}

/** Shows what an action has changed. @param {string} headline */
function report(headline) {
  const before = statuses;
  statuses = features.map((feature) => session.status(feature));
  changed = new Set(features.filter((feature) => statuses[feature] !== before[feature]));
  const lists = [
    ["forced", "Now forced:"],
    ["excluded", "Now excluded:"],
    ["open", "Open again:"],
  ].flatMap(([status, heading]) => chips(heading, [...changed].filter((feature) => statuses[feature] === status)));
  const ending = statuses.includes("open") ? [] : [element("p", "done", "The configuration is complete.")];
  byId("latest").replaceChildren(element("p", "", headline), ...lists, ...ending);
  listRows();
  drawChoices();
  moveTo(current);
}

/** @param {number} feature */
function retract(feature) {
  earlier.push([...session.choices]);
  session.retract(feature);
  report(`You retracted ${model.names[feature]}.`);
}

/** Makes a choice, in place of the opposite one, or retracts it if it is made. @param {number} feature @param {boolean} value */
function toggle(feature, value) {
  const [before, verb] = [[...session.choices], value ? "selected" : "deselected"];
  current = feature;
  if (session.choices.get(feature) === value) return retract(feature);
  if (session.choices.has(feature)) session.retract(feature);
  if (session.choose(feature, value)) {
    earlier.push(before);
    return report(`You ${verb} ${model.names[feature]}.`);
  }
  const causes = session.why(feature);
  session.replace(before);
  report(`${model.names[feature]} cannot be ${verb}${causes.length > 0 ? "." : " in this model."}`);
  byId("latest").firstElementChild?.classList.add("refused");
  byId("latest").append(...chips("First retract one of:", causes));
}

/** @param {number} feature */
function toggleFold(feature) {
  if (!isFiltered()) outline.isUnfolded[feature] ^= 1;
  listRows();
  moveTo(feature);
}

function undo() {
  const choices = earlier.pop();
  if (choices === undefined) return;
  session.replace(choices);
  report("You undid the latest step.");
}

/** @param {number} offset */
function step(offset) {
  moveTo(rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(current) + offset))]);
}

function isFoldable() {
  return outline.hasChildren[current] === 1 && !isFiltered();
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowDown: () => step(1),
  ArrowUp: () => step(-1),
  PageDown: () => step(Math.floor(tree.clientHeight / ROW_HEIGHT)),
  PageUp: () => step(-Math.floor(tree.clientHeight / ROW_HEIGHT)),
  Home: () => step(-Infinity),
  End: () => step(Infinity),
  ArrowRight: () => (isFoldable() && !outline.isUnfolded[current] ? toggleFold(current) : step(outline.hasChildren[current])),
  ArrowLeft: () => {
    if (isFoldable() && outline.isUnfolded[current]) toggleFold(current);
    else if (outline.parents[current] >= 0) moveTo(outline.parents[current]);
  },
  " ": () => toggle(current, true),
  Enter: () => toggle(current, true),
  "+": () => toggle(current, true),
  "-": () => toggle(current, false),
  Backspace: () => session.choices.has(current) && retract(current),
  Delete: () => session.choices.has(current) && retract(current),
};

tree.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey || rows.length === 0) return;
  event.preventDefault();
  if (rows.includes(current)) keys[event.key]();
  else moveTo(rows[0]);
});
tree.addEventListener("scroll", drawRows);
window.addEventListener("resize", drawRows);
document.addEventListener("keydown", (event) => {
  if (event.target === search) return;
  if (event.key === "/") search.select();
  else if (event.key === "z" && (event.ctrlKey || event.metaKey)) undo();
  else return;
  event.preventDefault();
});
for (const filter of [search, shownStatus]) {
  filter.addEventListener("input", () => {
    tree.scrollTop = 0;
    listRows();
  });
}
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" && event.key !== "ArrowDown") return;
  event.preventDefault();
  const found = rows.find((feature) => model.names[feature] === search.value.trim()) ?? rows.find(matches);
  if (found !== undefined) moveTo(found);
});
byId("undo").addEventListener("click", undo);
byId("reset").addEventListener("click", () => {
  earlier.push([...session.choices]);
  session.replace([]);
  report("You retracted all choices.");
});
byId("save").addEventListener("click", () => {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([session.requests()], { type: "text/plain" }));
  anchor.download = "requests.txt";
  anchor.click();
});
byId("open").addEventListener("click", () => opener.click());
opener.addEventListener("change", async () => {
  const text = await opener.files?.[0]?.text();
  if (text === undefined) return;
  opener.value = "";
  earlier.push([...session.choices]);
  const refused = session.follow(text);
  report(refused.length === 0 ? "You opened a file." : `Lines that could not be followed: ${refused.length}, the first being “${refused[0]}”.`);
});

document.title = byId("title").textContent = model.title;
listRows();
drawChoices();
drawWhy();
