// A chapter in which everything is too wide: keys, search and printing.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { bookIn, launch, open, project, strachey } from "./book.js";
import { RIGHT_ARROW, engines, start } from "./engines.js";

execFileSync(strachey, ["weave", "tests/browser/wide", "--out", "target/wide"], { cwd: project, stdio: "ignore" });
const base = await bookIn("target/wide").serve();
const wide = `${base}1-wide.html`;

for (const engine of engines) {
  test(`keys, switches and search work in ${engine}`, async (context) => {
    const browser = await start(engine);
    context.after(browser.close);
    /** Whether the right arrow would turn the page. */
    const turns = async () => {
      await browser.evaluate(() => {
        document.body.dataset.turned = "";
        /** @type {HTMLElement} */ (document.querySelector("[rel=next]")).onclick = () => !(document.body.dataset.turned = "yes");
      });
      await browser.press(RIGHT_ARROW);
      return browser.evaluate(() => document.body.dataset.turned === "yes");
    };

    await browser.goto(wide);
    assert.ok(await turns());
    for (const box of [".formula", ".code pre", ".display", ".long", ".table"]) {
      await browser.click(box);
      assert.ok(!(await turns()), box);
      await browser.click("h1");
      assert.ok(await turns(), box);
    }
    await browser.evaluate(() => /** @type {HTMLElement} */ (document.querySelector(".formula a")).focus());
    assert.ok(!(await turns()));

    const shown = () => browser.evaluate(() => ["div.as-maths", "pre.as-rust"].map((own) => !!document.querySelector(own)?.clientHeight));
    await browser.click(".flip");
    assert.deepEqual(await shown(), [false, true]);
    await browser.click(".flip");
    await browser.press("r");
    await browser.goto(wide);
    assert.deepEqual(await shown(), [false, true]);
    await browser.press("r");
    assert.deepEqual(await shown(), [true, false]);

    for (const word of ["--verbose", "in_code_alone"]) {
      await browser.goto(wide);
      await browser.press("/");
      await browser.press(word);
      await browser.text("[role=listbox] mark", new RegExp(word.replace("--", "–")));
    }

    await browser.goto(wide);
    await browser.click(".keys input");
    await browser.goto(wide);
    assert.ok(!(await turns()));
    await browser.click(".keys input");
    assert.ok(await turns());
  });
}

test("nothing is cut off in print", async (context) => {
  const browser = await launch();
  context.after(() => browser.close());
  const { page } = await open(browser, base, { viewport: { width: 700, height: 900 } });
  await page.goto(wide);
  await page.evaluate(() => document.fonts.ready);
  await page.emulateMedia({ media: "print" });
  await page.locator("math[style]").first().waitFor();
  const beyond = await page.evaluate(() => {
    /** @type {(string | null)[]} */
    const found = [];
    const [walker, range] = [document.createTreeWalker(/** @type {Node} */ (document.querySelector("article")), NodeFilter.SHOW_TEXT), new Range()];
    while (walker.nextNode()) {
      range.selectNodeContents(walker.currentNode);
      if (walker.currentNode.textContent?.trim() && range.getBoundingClientRect().right > 706) found.push(walker.currentNode.textContent);
    }
    return found;
  });
  assert.deepEqual(beyond, []);
});
