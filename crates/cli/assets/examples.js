// Makes a page's examples live: the reader edits a program, runs it and unfolds its derivation.
(() => {
  "use strict";
  const { runner, button, splitSemantics } = /** @type {Live} */ (Reflect.get(window, "stracheyLive"));

  /**
   * What each example that the reader has touched looked like when it arrived.
   * @type {WeakMap<Element, string>}
   */
  const touched = new WeakMap();

  /**
   * Gives every example under `root` its controls. One that the reader has touched under `previous` takes the
   * place of its new copy, unless the author has changed it.
   * @param {Element} root
   * @param {Element | null} previous
   */
  function enliven(root, previous) {
    const kept = Array.from(previous?.querySelectorAll("figure.example") ?? []);
    for (const figure of root.querySelectorAll("figure.example[data-language]")) {
      if (!(figure instanceof HTMLElement)) continue;
      const index = kept.findIndex((old) => touched.get(old) === identity(figure));
      if (index < 0) {
        addControls(figure);
        continue;
      }
      const [old] = kept.splice(index, 1);
      // The old page keeps a copy, so that the two pages still have like elements.
      old.replaceWith(old.cloneNode(true));
      figure.replaceWith(old);
    }
  }

  /** @param {HTMLElement} figure */
  function identity(figure) {
    const { language, command, args, preamble } = figure.dataset;
    const text = (/** @type {string} */ selector) => figure.querySelector(selector)?.textContent;
    return JSON.stringify([language, command, args, preamble, text(".program"), text(".outcome")]);
  }

  /** @param {HTMLElement} figure */
  function addControls(figure) {
    const listing = figure.querySelector("pre.program");
    const outcome = figure.querySelector(".outcome");
    if (!(listing instanceof HTMLElement) || !outcome) return;
    const { language = "", command = "run", preamble = "" } = figure.dataset;
    const [by, args] = splitSemantics(JSON.parse(figure.dataset.args ?? "[]"));
    const original = { identity: identity(figure), text: listing.textContent ?? "", outcome: outcome.innerHTML };

    const editor = document.createElement("textarea");
    editor.className = "live-editor";
    editor.setAttribute("aria-label", "The program. Control and Enter runs it.");
    editor.spellcheck = false;
    editor.hidden = true;
    editor.value = original.text.replace(/\n$/, "");

    const choice = document.createElement("select");
    choice.className = "live-semantics";
    choice.setAttribute("aria-label", "Semantics");
    /** @type {string[]} */
    const names = JSON.parse(figure.dataset.semantics ?? "[]");
    choice.append(...names.map((name) => new Option(name, name, name === by, name === by)));
    choice.hidden = names.length < 2 || command === "check" || command === "draw";

    const { run: ask, forget, stop } = runner(outcome);
    let shown = command;
    /** @param {string} wanted */
    const run = (wanted) => {
      shown = wanted;
      touch();
      const semantics = choice.hidden ? by : choice.value;
      const all = semantics === undefined ? args : ["--by", semantics, ...args];
      return ask({ language, command: wanted, args: all, preamble, text: `${editor.value}\n` });
    };
    const touch = () => {
      touched.set(figure, original.identity);
      reset.hidden = false;
    };
    const fit = () => (editor.rows = Math.max(2, editor.value.split("\n").length));
    const edit = button("Edit", () => {
      touch();
      fit();
      listing.hidden = edit.hidden = true;
      editor.hidden = false;
      editor.focus();
    });
    const reset = button("Reset", () => {
      forget();
      shown = command;
      touched.delete(figure);
      editor.value = original.text.replace(/\n$/, "");
      choice.value = by ?? names[0];
      outcome.innerHTML = original.outcome;
      listing.hidden = edit.hidden = false;
      editor.hidden = reset.hidden = true;
      edit.focus();
    });
    reset.hidden = true;
    const derive = button("Derive", () => void run("trace"));
    derive.hidden = command === "check" || command === "draw" || command === "graph";

    editor.addEventListener("input", fit);
    editor.addEventListener("keydown", (event) => {
      // The book's own keys, such as the arrows that turn the page, must not see typing.
      event.stopPropagation();
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void run(shown);
    });
    choice.addEventListener("change", () => void run(shown));

    const controls = document.createElement("div");
    controls.className = "live-controls";
    controls.append(edit, button("Run", () => void run(command === "trace" ? "run" : command)), derive, choice, reset, stop);
    listing.after(editor, controls);
  }

  enliven(document.body, null);
  addEventListener("strachey-edition", (event) => {
    const { next, old } = /** @type {CustomEvent<{ next: Element, old: Element }>} */ (event).detail;
    enliven(next, old);
  });
})();
