// Measures every formula of both books, in each engine and at three widths.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BOOKS, bookIn } from "./book.js";
import { engines, start } from "./engines.js";

/** Runs in a page. Gives how many rules it saw, and what is out of place. */
function survey() {
  /** @type {string[]} */
  const faults = [];
  let rules = 0;
  const box = (/** @type {Element} */ element) => element.getBoundingClientRect();
  const middle = (/** @type {DOMRect} */ rect) => (rect.top + rect.bottom) / 2;
  const tokens = (/** @type {Element} */ within) => [...within.querySelectorAll("mi, mo, mn, mtext")].map(box);
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) faults.push("the page scrolls sideways");

  for (const display of document.querySelectorAll(".display")) {
    const [frame, items] = [box(display), [...display.querySelectorAll("math > *")].map(box)];
    const [left, right] = [items[0].left - frame.left, frame.right - items[items.length - 1].right];
    const isInRow = items.every((own, at) => at === 0 || own.left >= items[at - 1].left);
    if (!isInRow || (right >= 0 ? Math.abs(left - right) > 12 : Math.abs(left) > 12)) faults.push(`out of place: ${display.textContent}`);
  }

  for (const formula of document.querySelectorAll(".formula")) {
    const math = [...formula.children].find((own) => box(own).height > 0);
    if (!math) continue;
    const [frame, em] = [box(formula), parseFloat(getComputedStyle(math).fontSize)];
    /** @type {(is: boolean, what: string, where: Element) => unknown} */
    const fault = (is, what, where) => is && faults.push(`${what}: ${Array.from(where.textContent ?? "").slice(0, 60).join("")}`);

    const all = tokens(math);
    fault(all.some((own) => own.top < frame.top - 1 || own.bottom > frame.bottom + 1 || own.left < frame.left - 1), "cut off", math);
    fault(all.some((own) => own.right > frame.left + formula.scrollWidth + 1), "out of reach", math);
    // On a phone a formula may have to scroll.
    fault(frame.width > 41.9 * em && all.some((own) => own.right > frame.right + 1), "too wide", math);

    for (const rule of math.querySelectorAll("mfrac")) {
      rules++;
      const [bar, above, below] = [rule, ...rule.children].map(box);
      const [premises, conclusion] = [...rule.children].map(tokens);
      fault(above.bottom > below.top - 0.5, "no room for the bar", rule);
      fault(premises.some((own) => own.bottom > above.bottom + 0.15 * em), "a premise reaches the bar", rule);
      fault(conclusion.some((own) => own.top < below.top - 0.15 * em), "the conclusion reaches the bar", rule);
      fault([...premises, ...conclusion].some((own) => own.left < bar.left - 0.3 * em || own.right > bar.right + 0.3 * em), "beyond the bar", rule);
      fault(Math.abs(below.left + below.right - bar.left - bar.right) > em, "off the bar's middle", rule);
    }

    for (const cell of math.querySelectorAll("mpadded[width]:not(:last-child)")) {
      // A prime that stands over a subscript has no width.
      fault(box(cell).width > 0 && tokens(cell).some((own) => own.right > box(cell).right + 0.28 * em), "beyond its column", cell);
    }

    for (const line of math.querySelectorAll("mtd")) {
      const [strut, ...items] = line.children;
      const shown = items.filter((own) => own.localName !== "mspace");
      const next = line.parentElement?.nextElementSibling?.firstElementChild;
      fault(!!next && tokens(line).some((own) => own.bottom > box(next).top + 0.15 * em), "lines overlap", line);
      fault(shown.some((own, at) => at > 0 && box(own).left < box(shown[at - 1]).right - 0.3 * em), "symbols overlap", line);
      const brackets = shown.filter((own) => own.matches("mo, mtext") && /^[()[\]{}⟨⟩⟦⟧]$/.test(own.textContent ?? ""));
      fault(brackets.some((own) => Math.abs(middle(box(own)) - middle(box(strut))) > 0.2 * em), "a bracket is off its line", line);
      fault(line.matches(".lines > * > :not(.centred)") && box(strut).left > frame.left + 0.5 * em, "not at the margin", line);
    }
  }
  return { rules, faults };
}

/**
 * Loads a page in a frame, as a window cannot be made as narrow as a phone, and surveys it there.
 * @param {string} url
 * @param {string} script
 * @returns {Promise<ReturnType<typeof survey>[]>}
 */
async function inFrame(url, script) {
  const frame = Object.assign(document.createElement("iframe"), { src: url, width: "1380", height: "800" });
  await new Promise((resolve) => document.body.replaceChildren(Object.assign(frame, { onload: resolve })));
  const inner = /** @type {Window & typeof globalThis} */ (frame.contentWindow);
  inner.document.body.getBoundingClientRect();
  await Promise.all([...inner.document.fonts].map((font) => font.load()));
  return [1380, 640, 380].map((width) => {
    frame.width = String(width);
    frame.getBoundingClientRect();
    const { rules, faults } = new inner.Function(`return (${script})()`)();
    return { rules, faults: Array.from(faults, (fault) => `at ${width}, ${fault}`) };
  });
}

for (const engine of engines) {
  test(`formulas are in shape in ${engine}`, async (context) => {
    const browser = await start(engine);
    context.after(browser.close);
    for (const book of BOOKS.map(bookIn)) {
      const base = await book.serve();
      await browser.goto(`${base}index.html`);
      const found = [];
      for (const page of book.pagesWith('class="formula"')) {
        const surveys = await browser.evaluate(inFrame, base + page, String(survey));
        found.push(...surveys.map(({ rules, faults }) => ({ rules, faults: faults.map((fault) => `${page} ${fault}`) })));
      }
      const faults = found.flatMap((own) => own.faults);
      assert.ok(faults.length === 0, `${faults.length} faults:\n${faults.slice(0, 40).join("\n")}`);
      assert.ok(found.some((own) => own.rules > 0));
    }
  });
}
