// Runs programs in the static pages of `strachey book --live`, in each engine.
import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { BOOKS, bookIn } from "./book.js";
import { engines, start } from "./engines.js";

const book = bookIn(BOOKS[0]);
const MODULE = "assets/live/prototype.wasm";
const WHILE = '.example[data-language=while][data-command=run][data-semantics*="natural"]';
const withWhile = book.pageWith('data-language="while" data-command="run"');
const PROSOFT_DRAWN = "specification Rooms include instantiation of Lists using Lamp for Component using Room for List end";
const PROSOFT_DEEP = `specification Deep
  include Integers
  operations depth : Integer -> Integer
  equations
    depth(n) = 1 + depth(n)
end
/in Deep
1 + 2
depth(0)`;

/** Runs in a page: runs each example as it stands, and gives what the book stated and what came. */
async function runAll() {
  const results = [];
  for (const figure of document.querySelectorAll("figure.example[data-language]")) {
    const outcome = /** @type {Element} */ (figure.querySelector(".outcome"));
    const read = () => [outcome.querySelector(".result")?.textContent ?? outcome.textContent?.match(/^\(no errors\)/)?.[0], outcome.querySelectorAll("svg").length];
    const stated = read();
    outcome.replaceChildren();
    /** @type {HTMLElement} */ (figure.querySelector(figure.matches("[data-command=trace]") ? ".live-derive" : ".live-run")).click();
    while (outcome.hasAttribute("aria-busy")) await new Promise((resolve) => setTimeout(resolve, 5));
    results.push({ id: figure.id, stated, given: read() });
  }
  return results;
}

test("the module is under 1.5 MB compressed", () => assert.ok(gzipSync(book.read(MODULE)).length < 1_500_000));

for (const engine of engines) {
  describe(engine, async () => {
    const browser = await start(engine);
    after(browser.close);
    const base = await book.serve();

    /** @type {(selector: string, text: string) => Promise<void>} */
    const fill = (selector, text) =>
      browser.evaluate((own, value) => {
        const field = /** @type {HTMLTextAreaElement} */ (document.querySelector(own));
        Object.assign(field, { value }).dispatchEvent(new Event("input", { bubbles: true }));
      }, selector, text);
    /** @type {(program: string, button?: string) => Promise<void>} */
    const run = async (program, button = "run") => {
      await fill(`${WHILE} textarea`, program);
      await browser.click(`${WHILE} .live-${button}`);
    };
    const gives = (/** @type {RegExp} */ wanted) => browser.text(`${WHILE} .outcome:not([aria-busy])`, wanted);
    /** @type {(state: Record<string, string>) => Promise<void>} */
    const follow = (state) => browser.goto(`${base}playground.html#${new URLSearchParams(state)}`);
    const count = (/** @type {string} */ selector) => browser.evaluate((own) => document.querySelectorAll(own).length, selector);

    for (const place of BOOKS) {
      test(`every example of ${place} gives its stated result`, async (context) => {
        const own = bookIn(place);
        const all = [];
        const from = await own.serve();
        for (const page of own.pagesWith('class="block example"')) {
          await browser.goto(from + page);
          all.push(...(await browser.evaluate(runAll)));
        }
        assert.deepEqual(all.filter(({ stated, given }) => JSON.stringify(stated) !== JSON.stringify(given)), []);
        assert.ok(all.length > 0);
        context.diagnostic(`${all.length} examples`);
      });
    }

    test("the module is loaded on first use, and a reader edits, derives and stops a program", async () => {
      let loads = 0;
      await browser.goto((await book.serve((file) => (loads += Number(file === MODULE)) >= 0)) + withWhile);
      await browser.click(`${WHILE} .live-edit`);
      assert.equal(loads, 0);
      await run("answer := 6 * 7; twice := answer + answer");
      await gives(/twice = 84/);
      await run("x := 1; y := x + 1", "derive");
      await gives(/Step by step/);
      assert.ok((await count(`${WHILE} .outcome mfrac`)) >= 3);

      await fill(`${WHILE} textarea`, "while true do skip");
      await browser.evaluate((own) => [".live-run", ".live-stop"].forEach((button) => /** @type {HTMLElement} */ (document.querySelector(`${own} ${button}`)).click()), WHILE);
      await gives(/interrupted/);
      await run("x := <img src=x onerror=alert(1)>");
      await gives(/expected[^]*<img src=x onerror/);
      assert.equal(await count(`${WHILE} img`), 0);
      await run("x := 2");
      await gives(/x = 2/);
      assert.equal(loads, 1);
    });

    test("an endless or too deep program meets a limit, and earlier results are kept", async () => {
      const outcome = (/** @type {RegExp} */ wanted) => browser.text(".outcome:not([aria-busy])", wanted);
      await follow({ language: "while", by: "structural", options: "--steps 5000", program: "while true do skip" });
      await outcome(/error: the limit of 5000 steps was reached/);
      await fill("[name=options]", "");
      await fill("[name=program]", `x := ${"(".repeat(100_000)}1${")".repeat(100_000)}`);
      await outcome(/error: .*nest/);
      await follow({ language: "prosoft", program: PROSOFT_DEEP });
      await outcome(/^3\nerror: the limit on nesting and recursion was reached/);
    });

    test("a drawing that holds a reader's text unescaped cannot act", async () => {
      await browser.goto(base + withWhile);
      const drawing = '<svg><text onclick="x()">kept</text><a href="javascript:x()"></a><script>x()</script></svg><img src="x" onerror="x()">';
      await browser.evaluate((outcome) => {
        Reflect.set(Worker.prototype, "postMessage", /** @this {Worker} */ function () {
          this.dispatchEvent(new MessageEvent("message", { data: { status: 0, message: "", outcome } }));
        });
      }, drawing);
      await browser.click(`${WHILE} .live-run`);
      await gives(/^kept$/);
      assert.equal(await count(`${WHILE} .outcome :is(script, img, [onclick], [href])`), 0);
    });

    test("where the module cannot be had, the page says why and keeps its results", async () => {
      const missing = await book.serve((file) => file !== MODULE);
      for (const [from, why] of /** @type {const} */ ([[book.fromDisk, /opened from a file/], [missing, /404/]])) {
        await browser.goto(from + withWhile);
        const stated = await gives(/./);
        await browser.click(`${WHILE} .live-run`);
        assert.ok((await gives(why)).startsWith(stated));
      }
    });

    test("the playground redraws as one types, and its address holds the program", async () => {
      await browser.goto(`${base}index.html`);
      await browser.click('.contents a[href="playground.html"]');
      await browser.text("[name=example]", /Your own./);
      await follow({ language: "prosoft", view: "draw", program: PROSOFT_DRAWN });
      await browser.text(".outcome svg", /Lamp/);
      await fill("[name=program]", PROSOFT_DRAWN.replaceAll("Lamp", "Torch"));
      await browser.text(".outcome svg", /Torch/);
      const link = await browser.evaluate(() => location.href);
      await browser.goto(`${base}index.html`);
      await browser.goto(link);
      await browser.text(".outcome svg", /Torch/);

      await follow({ language: "while", by: "structural", program: "x := 1; y := 2" });
      await browser.click("[value=graph]");
      await browser.text(".outcome svg", /y := 2/);
      await follow({ language: "klingon", program: "1" });
      await browser.text(".outcome", /there is no language `klingon`/);
    });
  });
}
