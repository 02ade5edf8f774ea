// The playground: any program of any of the book's languages, run as it is typed. The page's address holds it.
(() => {
  "use strict";
  /** @typedef {{ languages: { name: string, title: string, semantics: string[] }[], examples: (Request_ & { label: string })[] }} Offer */

  const { runner, splitSemantics } = /** @type {Live} */ (Reflect.get(window, "stracheyLive"));
  /** The pause in typing after which the program runs, in milliseconds. */
  const PAUSE = 350;

  /** @type {(line: string) => string[]} Splits options as a shell would. */
  const split = (line) => (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  /** @type {(word: string) => string} */
  const quote = (word) => (/[\s"']/.test(word) ? `"${word.replaceAll('"', `"'"'"`)}"` : word);

  /** @type {(() => void) | undefined} */
  let followLink;

  /** @param {Element} root */
  function setUp(root) {
    const form = root.querySelector("form[data-playground]");
    const outcome = form?.querySelector(".outcome");
    if (!(form instanceof HTMLFormElement) || !outcome) return;
    /** @type {Offer} */
    const { languages, examples } = JSON.parse(form.dataset.playground ?? "");
    const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
    const [language, example, by, view, options, program, share] = ["language", "example", "by", "view", "options", "program", "share"].map(field);
    const { run, stop } = runner(outcome);
    share.after(stop);
    language.append(...languages.map(({ name, title }) => new Option(title || name, name)));

    function offer() {
      const own = examples.flatMap(({ label, ...request }, at) => (request.language === language.value ? [new Option(label, String(at))] : []));
      example.replaceChildren(new Option("Your own", ""), ...own);
      const names = languages.find(({ name }) => name === language.value)?.semantics ?? [];
      by.replaceChildren(...names.map((name) => new Option(name)));
      by.closest("label")?.toggleAttribute("hidden", names.length < 2);
    }

    function remember() {
      const state = { language: language.value, by: by.value, view: view.value, options: options.value, program: program.value };
      history.replaceState(null, "", `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value))}`);
    }

    function go() {
      clearTimeout(timer);
      share.textContent = "Copy link";
      const args = [...(by.value ? ["--by", by.value] : []), ...split(options.value)];
      void run({ language: language.value, command: view.value, args, preamble: "", text: `${program.value}\n` });
    }

    function takeExample() {
      const chosen = example.value ? examples[Number(example.value)] : { command: "run", args: [], preamble: "", text: "" };
      const [semantics, rest] = splitSemantics(chosen.args);
      by.value = semantics ?? by.querySelector("option")?.value ?? "";
      view.value = chosen.command;
      options.value = rest.map(quote).join(" ");
      program.value = (chosen.preamble + chosen.text).replace(/\n$/, "");
    }

    function firstExample() {
      offer();
      example.value = example.querySelector("option + option")?.getAttribute("value") ?? "";
      takeExample();
    }

    followLink = () => {
      const state = new URLSearchParams(location.hash.slice(1));
      const wanted = state.get("language");
      if (wanted === null) return;
      // The prototype says so if it has no such language or semantics, where a default would mislead.
      const choose = (/** @type {HTMLInputElement} */ select, /** @type {string} */ value) => {
        select.value = value;
        if (select.value !== value) select.append(new Option(value, value, false, true));
      };
      choose(language, wanted);
      offer();
      if (state.get("by")) choose(by, state.get("by") ?? "");
      view.value = "run";
      view.value = state.get("view") ?? "run";
      options.value = state.get("options") ?? "";
      program.value = state.get("program") ?? "";
      go();
    };

    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    const changed = () => {
      go();
      remember();
    };
    form.addEventListener("input", ({ target }) => {
      clearTimeout(timer);
      if (target === program || target === options) timer = setTimeout(changed, PAUSE);
    });
    form.addEventListener("change", ({ target }) => {
      if (target === program || target === options) return;
      if (target === language) firstExample();
      if (target === example) takeExample();
      changed();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      changed();
    });
    program.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && changed());
    share.addEventListener("click", async () => {
      remember();
      try {
        await navigator.clipboard.writeText(location.href);
        share.textContent = "Copied";
      } catch {
        share.textContent = "Copy the page's address";
      }
    });

    firstExample();
    if (location.hash.includes("language=")) followLink();
    else if (program.value) go();
  }

  setUp(document.body);
  addEventListener("hashchange", () => followLink?.());
  addEventListener("strachey-edition", (event) => setUp(/** @type {CustomEvent<{ next: Element }>} */ (event).detail.next));
})();
