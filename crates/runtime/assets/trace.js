// @ts-check
// The rows of the page are siblings however deep their nodes lie, and exist only while they are unfolded.

export {};

/** @typedef {[depth: number, step: number, rule: string, place: string, conditions: string[], pieces: string[]]} Entry */

/** After this many levels the indentation starts again from the margin. */
const LEVELS = 24;
/** How many more rows one unfolding of the whole page shows. */
const BATCH = 300;
/** @type {Record<string, string>} */
const TAGS = { k: "b", m: "i", _: "sub", "^": "sup" };

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Entry[]} The nodes, each before its premises. */
const nodes = JSON.parse(byId("nodes").textContent ?? "[]");
/** @type {number[]} */
const parents = [];
/** The index after each node's last descendant. */
const ends = nodes.map((_, index) => index + 1);
/** @type {Set<number>} */
const unfolded = new Set();
/** @type {Map<number, HTMLElement>} */
const rows = new Map();
let found = -1;

/** @type {number[]} */
const path = [];
nodes.forEach(([depth], index) => {
  path[depth] = index;
  parents.push(depth > 0 ? path[depth - 1] : -1);
});
for (let index = nodes.length - 1; index >= 0; index--) {
  if (parents[index] >= 0) ends[parents[index]] = Math.max(ends[parents[index]], ends[index]);
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(string | Node)[]} content
 */
function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/** @param {number} index */
function makeRow(index) {
  const [depth, step, rule, place, conditions, pieces] = nodes[index];
  const row = element("div", "row");
  row.style.setProperty("--indent", String(depth % LEVELS));
  const size = ends[index] - index;
  if (size > 1) {
    const toggle = element("button", "toggle");
    toggle.ariaLabel = `Premises of ${rule}`;
    toggle.onclick = () => {
      if (!unfolded.delete(index)) unfolded.add(index);
      render();
    };
    row.append(toggle);
  }
  if (depth >= LEVELS) row.append(element("span", "depth", `+${depth - (depth % LEVELS)}`));
  const text = pieces.map((piece) => (piece[0] in TAGS ? element(TAGS[piece[0]], "", piece.slice(1)) : piece.slice(1)));
  const name = element("span", "rule", rule);
  name.title = place;
  row.append(element("span", "judgment", step > 0 ? `${step} ⇒ ` : "", ...text), name);
  if (size > 1) row.append(element("span", "size", `${size.toLocaleString("en")} nodes`));
  row.append(...conditions.map((condition) => element("div", "condition", condition)));
  return row;
}

/** The nodes whose ancestors are all unfolded. */
function visible() {
  const shown = [];
  for (let index = 0; index < nodes.length; index = unfolded.has(index) ? index + 1 : ends[index]) shown.push(index);
  return shown;
}

/** Adds and removes rows, leaving the others in place so that the focus and the scroll position stay. */
function render() {
  const shown = new Set(visible());
  for (const [index, row] of rows) {
    if (!shown.has(index) && rows.delete(index)) row.remove();
  }
  /** @type {HTMLElement | undefined} */
  let previous;
  for (const index of shown) {
    const row = rows.get(index) ?? makeRow(index);
    if (!rows.has(index)) {
      rows.set(index, row);
      if (previous) previous.after(row);
      else byId("tree").prepend(row);
    }
    const [toggle, expanded] = [row.firstElementChild, String(unfolded.has(index))];
    if (toggle instanceof HTMLButtonElement && toggle.ariaExpanded !== expanded) toggle.ariaExpanded = expanded;
    row.classList.toggle("found", index === found);
    previous = row;
  }
  byId("status").textContent = `${shown.size.toLocaleString("en")} of ${nodes.length.toLocaleString("en")} nodes shown`;
}

/** Unfolds level by level, until about a batch of further rows shows. The steps of a sequence come last. */
function unfoldMore(withSteps = true) {
  const waiting = visible();
  const most = waiting.length + BATCH;
  for (let next = 0; next < waiting.length && waiting.length < most; next++) {
    const index = waiting[next];
    if (unfolded.has(index) || (nodes[index][1] > 0 && !withSteps)) continue;
    unfolded.add(index);
    for (let premise = index + 1; premise < ends[index]; premise = ends[premise]) waiting.push(premise);
  }
  render();
}

function findNext() {
  const query = /** @type {HTMLInputElement} */ (byId("query")).value.trim();
  /** @param {Entry} entry */
  const matches = ([, , rule, , conditions, pieces]) =>
    [rule, pieces.map((piece) => piece.slice(1)).join(""), ...conditions].some((text) => text.includes(query));
  const hits = query ? nodes.flatMap((entry, index) => (matches(entry) ? [index] : [])) : [];
  found = hits.find((index) => index > found) ?? hits[0] ?? -1;
  for (let index = parents[found] ?? -1; index >= 0; index = parents[index]) unfolded.add(index);
  render();
  byId("status").textContent = found < 0 ? "no match" : `match ${hits.indexOf(found) + 1} of ${hits.length}`;
  showFound(8);
}

/**
 * Rows off the screen have only estimated heights, so the scroll is repeated while they settle.
 * @param {number} frames
 */
function showFound(frames) {
  rows.get(found)?.scrollIntoView({ block: "center" });
  if (frames > 0) requestAnimationFrame(() => showFound(frames - 1));
}

byId("search").onsubmit = (event) => {
  event.preventDefault();
  findNext();
};
byId("query").oninput = () => {
  found = -1;
};
byId("unfold").onclick = () => unfoldMore();
byId("fold").onclick = () => {
  unfolded.clear();
  render();
};
unfoldMore(false);
