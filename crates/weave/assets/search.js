// Searches the book's sections and definitions. The index is loaded when it is first needed.
(() => {
  "use strict";
  /** @typedef {{ href: string, title: string, kind: string, number: string, chapter: string, text: string, code?: string }} Entry */
  /** @typedef {{ entry: Entry, title: string, text: string, code: string }} Folded */

  const SHOWN = 40;
  const root = document.body.dataset.root ?? "";
  /** @type {Folded[] | undefined} */
  let index;
  let chosen = 0;

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {Record<string, string>} attributes
   * @param {(Node | string)[]} content
   * @returns {HTMLElementTagNameMap[Tag]}
   */
  function make(tag, attributes, ...content) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...content);
    return element;
  }

  const label = "Search prose, code, definitions and rules";
  const input = make("input", { type: "text", role: "combobox", placeholder: label, "aria-label": label, "aria-controls": "results", "aria-expanded": "true" });
  const status = make("p", { role: "status" });
  const results = make("div", { id: "results", role: "listbox" });
  const dialog = make("dialog", { class: "search", "aria-label": "Search" }, input, results, status);

  /** @type {(text: string) => string} Drops case, accents and fancy alphabets, so that `a` finds 𝒜. Prose has made a dash of `--`. */
  const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/[-–—]+/g, "-").toLowerCase();

  function open() {
    document.body.append(dialog);
    dialog.showModal();
    input.select();
    if (index) return;
    const script = make("script", { src: `${root}assets/search-index.js` });
    script.onerror = () => (status.textContent = "The search index could not be loaded.");
    script.onload = () => {
      const entries = /** @type {Entry[]} */ (Reflect.get(window, "stracheyIndex"));
      index = entries.map((entry) => ({ entry, title: fold(entry.title), text: fold(entry.text), code: fold(entry.code ?? "") }));
      search();
    };
    document.head.append(script);
  }

  /**
   * How well an entry answers a query: 0 unless it holds every word.
   * @param {Folded} folded
   * @param {string[]} words
   * @returns {number}
   */
  function score({ entry, title, text, code }, words) {
    const phrase = words.join(" ");
    let total = (title === phrase ? 100 : 0) + (entry.title === input.value.trim() ? 20 : 0);
    if (words.length > 1) total += text.includes(phrase) ? 15 : code.includes(phrase) ? 10 : 0;
    if (entry.kind !== "section" && entry.text.startsWith(input.value.trim())) total += 30;
    for (const word of words) {
      const inTitle = title.startsWith(word) ? 30 : title.includes(word) ? 20 : 0;
      const points = inTitle + text.split(word, 6).length - 1 + (code.includes(word) ? 0.5 : 0);
      if (points === 0 && !fold(entry.chapter).includes(word)) return 0;
      total += points;
    }
    return total;
  }

  /**
   * The stretch of a text around the first of some words, with those words marked.
   * @param {string} text
   * @param {string[]} words
   * @returns {(Node | string)[]}
   */
  function excerpt(text, words) {
    const pattern = new RegExp(`(${words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("-", "[-–—]+")).join("|")})`, "iu");
    const start = text.lastIndexOf(" ", Math.max(0, text.search(pattern) - 50)) + 1;
    const stretch = Array.from(text.slice(start, start + 400)).slice(0, 160).join("");
    const pieces = stretch.split(pattern).map((piece, at) => (at % 2 ? make("mark", {}, piece) : piece));
    return [start > 0 ? "…" : "", ...pieces, start + stretch.length < text.length ? "…" : ""];
  }

  function search() {
    if (!index) return;
    const words = fold(input.value).split(/\s+/).filter(Boolean);
    const scored = words.length ? index.map((folded) => ({ ...folded, points: score(folded, words) })) : [];
    const found = scored.filter(({ points }) => points > 0).sort((a, b) => b.points - a.points);
    const links = found.slice(0, SHOWN).map(({ entry, text, code }, at) => {
      const count = (/** @type {string} */ within) => words.filter((word) => within.includes(word)).length;
      const quoted = count(code) > count(text) ? (entry.code ?? "") : entry.text;
      const kind = entry.kind === "section" ? entry.number : `${entry.kind} ${entry.number}`.trim();
      const place = [kind, entry.chapter === entry.title ? "" : entry.chapter].filter(Boolean).join(" · ");
      const attributes = { href: root + entry.href, id: `result-${at}`, role: "option" };
      return make("a", attributes, make("b", {}, entry.title), make("small", {}, place), make("p", {}, ...excerpt(quoted, words)));
    });
    results.replaceChildren(...links);
    const count = found.length > SHOWN ? `The best ${SHOWN} of ${found.length}` : `${found.length || "Nothing"} found`;
    status.textContent = words.length ? `${count}.` : "↑ and ↓ choose, Enter goes there, and Esc closes.";
    choose(0);
  }

  /** @param {number} at */
  function choose(at) {
    results.children[chosen]?.removeAttribute("aria-selected");
    chosen = Math.max(0, Math.min(at, results.children.length - 1));
    results.children[chosen]?.setAttribute("aria-selected", "true");
    results.children[chosen]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", results.children[chosen]?.id ?? "");
  }

  input.addEventListener("input", search);
  input.addEventListener("keydown", (event) => {
    const link = results.children[chosen];
    if (event.key === "ArrowDown") choose(chosen + 1);
    else if (event.key === "ArrowUp") choose(chosen - 1);
    else if (event.key === "Enter" && link instanceof HTMLElement) link.click();
    else return;
    event.preventDefault();
  });

  document.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element)) return;
    if (target.closest(".bar .find")) open();
    else if (target === dialog || target.closest(".search a")) dialog.close();
  });
})();
