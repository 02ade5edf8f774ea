// Runs a reader's program, on the server or in a worker, and shows what came of it.
// These are no modules, as a page that is opened from a file could then not even say why it cannot run.

/** @typedef {{ language: string, command: string, args: string[], preamble: string, text: string }} Request_ */
/** @typedef {{ status: number, text: string, message: string, outcome: string | null }} Answer With no outcome, nothing was run. */
/**
 * @typedef {object} Runner One place in a page that shows outcomes.
 * @property {(request: Request_) => Promise<void>} run Stops the last run, and makes this one.
 * @property {() => void} forget Stops it without a word.
 * @property {HTMLButtonElement} stop Shows itself while a run lasts.
 */
/**
 * @typedef {object} Live What the other scripts take from this one.
 * @property {(outcome: Element) => Runner} runner
 * @property {(label: string, action: () => void) => HTMLButtonElement} button
 * @property {(args: string[]) => [string | undefined, string[]]} splitSemantics
 */

(() => {
  "use strict";
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  /** A program may run this long, whatever limits the prototype has. */
  const SECONDS = 10;

  /** @type {(message: string) => Answer} */
  const unrun = (message) => ({ status: 2, text: "", message, outcome: null });

  /** @type {(request: Request_, signal: AbortSignal) => Promise<Answer>} */
  async function askServer(request, signal) {
    try {
      const headers = { "Content-Type": "application/json" };
      const response = await fetch(script.dataset.server ?? "", { method: "POST", headers, body: JSON.stringify(request), signal });
      return response.ok ? await response.json() : unrun(await response.text());
    } catch {
      return unrun("strachey serve is not running.");
    }
  }

  /** @type {Promise<WebAssembly.Module> | undefined} */
  let loading;

  async function load() {
    if (location.protocol === "file:") throw new Error("the book was opened from a file, and must come from a web server for that");
    if (!globalThis.WebAssembly) throw new Error("this browser has no WebAssembly");
    const response = await fetch(new URL("prototype.wasm", script.src));
    if (!response.ok) throw new Error(`the server answers ${response.status} for prototype.wasm`);
    // Compiling as it streams would need the host to know the file's type.
    return WebAssembly.compile(await response.arrayBuffer());
  }

  /** @type {(request: Request_, signal: AbortSignal) => Promise<Answer>} */
  async function askWorker(request, signal) {
    /** @type {Worker | undefined} */
    let worker;
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    let timer;
    try {
      const module = await (loading ??= load());
      if (signal.aborted) return unrun("");
      const started = (worker = new Worker(new URL("worker.js", script.src)));
      return await new Promise((resolve, reject) => {
        const message = `error: the program ran for more than ${SECONDS} s`;
        timer = setTimeout(() => resolve({ status: 3, text: message, message, outcome: "" }), SECONDS * 1000);
        signal.addEventListener("abort", () => resolve(unrun("")));
        started.addEventListener("message", ({ data }) => resolve(data));
        started.addEventListener("error", () => reject(new Error("its worker did not start")));
        started.postMessage({ module, request });
      });
    } catch (error) {
      loading = undefined;
      return unrun(`Programs cannot run here: ${error instanceof Error ? error.message : error}.`);
    } finally {
      clearTimeout(timer);
      worker?.terminate();
    }
  }

  const TAGS = /^(a|code|details|div|p|pre|samp|span|summary|wbr|m(ath|frac|i|n|o|over|padded|row|space|sub|subsup|sup|table|td|text|tr))$/;
  const ACTIVE_IN_SVG = /^(script|foreignObject|animate.*|set|image|feImage)$/;

  /**
   * An outcome's elements, less all that could act. A link may hold anyone's program, and a chapter's own
   * drawing code may put that text into its SVG unescaped.
   * @param {string} html
   */
  function inert(html) {
    const template = document.createElement("template");
    template.innerHTML = html;
    for (const element of template.content.querySelectorAll("*")) {
      if (element instanceof SVGElement ? ACTIVE_IN_SVG.test(element.localName) : !TAGS.test(element.localName)) element.remove();
      for (const name of element.getAttributeNames()) {
        if (name.startsWith("on") || (name.endsWith("href") && !element.getAttribute(name)?.startsWith("#"))) element.removeAttribute(name);
      }
    }
    return template.content;
  }

  /** @type {(outcome: Element, answer: Answer) => void} */
  function show(outcome, answer) {
    outcome.querySelector(".live-message")?.remove();
    if (answer.outcome !== null) outcome.replaceChildren(inert(answer.outcome));
    // The book shows only a message's first line, but whoever is typing needs its place too.
    const lines = answer.message.trimEnd().split("\n");
    if (outcome.textContent?.includes(lines[0])) lines.shift();
    if (answer.status === 0 && outcome.childElementCount === 0 && lines.length === 0) lines.push("(no errors)");
    if (lines.length === 0) return;
    const className = answer.status === 0 ? "live-message" : "live-message failed";
    outcome.append(Object.assign(document.createElement("pre"), { className, textContent: lines.join("\n") }));
  }

  /** @type {Live} */
  const live = {
    runner(outcome) {
      let running = new AbortController();
      const forget = () => {
        running.abort();
        outcome.removeAttribute("aria-busy");
        stop.hidden = true;
      };
      const stop = live.button("Stop", () => {
        forget();
        show(outcome, { status: 130, text: "", message: "error: interrupted", outcome: "" });
      });
      stop.hidden = true;
      outcome.setAttribute("aria-live", "polite");
      const run = async (/** @type {Request_} */ request) => {
        running.abort();
        const { signal } = (running = new AbortController());
        outcome.setAttribute("aria-busy", "true");
        stop.hidden = false;
        const answer = await (script.dataset.server ? askServer : askWorker)(request, signal);
        if (signal.aborted) return;
        forget();
        show(outcome, answer);
      };
      return { run, forget, stop };
    },

    button(label, action) {
      const className = `button live-${label.toLowerCase()}`;
      return Object.assign(document.createElement("button"), { type: "button", className, textContent: label, onclick: action });
    },

    /** Takes the choice of semantics out of an example's arguments. */
    splitSemantics(args) {
      const words = args.flatMap((word) => (word.startsWith("--by=") ? ["--by", word.slice(5)] : [word]));
      const at = words.indexOf("--by");
      return [at < 0 ? undefined : words.splice(at, 2)[1], words];
    },
  };
  Reflect.set(window, "stracheyLive", live);
})();
