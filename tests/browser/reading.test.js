// Uses the book as a reader does, from the disk.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { BOOKS, bookIn, launch, open } from "./book.js";

const { fromDisk, pageWith } = bookIn(BOOKS[0]);
const browser = await launch();
after(() => browser.close());
const withFormulas = pageWith('class="block typeset"');

/**
 * A test that starts on a page, and in which the browser must note no fault.
 * @param {string} title
 * @param {string} start
 * @param {(page: import("playwright-core").Page) => Promise<void>} read
 * @param {import("playwright-core").BrowserContextOptions} [options]
 */
function reading(title, start, read, options) {
  test(title, async () => {
    const { page, faults } = await open(browser, fromDisk, options);
    await page.goto(fromDisk + start);
    await read(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

reading("search finds a rule by its name, and prose by its words", "definitions.html", async (page) => {
  const rule = await page.locator(".index li:has(i:text-is('rule')) code").last().innerText();
  await page.keyboard.press("/");
  await page.keyboard.type(rule);
  assert.equal(await page.locator("[role=option] b").first().innerText(), rule);
  await page.keyboard.press("Enter");
  await page.waitForURL(/#def-/);
  await page.locator(".block:has(> .anchor:target)").waitFor();

  const words = await page.locator("article > p").evaluateAll((all) => all.map((p) => p.innerHTML).join().match(/(?<= )([a-z]+ ){5}/)?.[0]);
  assert.ok(words);
  const here = page.url().split("#")[0];
  await page.locator(".find").click();
  await page.getByRole("combobox").fill(words);
  await page.locator("[role=option] mark").first().waitFor();
  const found = await page.locator("[role=option]").evaluateAll((all) => all.map((a) => /** @type {HTMLAnchorElement} */ (a).href));
  assert.ok(found.some((href) => href.startsWith(here)), words);
  await page.getByRole("combobox").fill("<img src=x> (qqq");
  await page.getByText("Nothing found.").waitFor();
});

reading("a symbol shows its signature and leads to its definition, which lists its uses", pageWith('class="uses"'), async (page) => {
  await page.locator(".uses summary:visible").first().click();
  await page.locator(".uses[open] a").first().click();
  const symbol = page.locator(".block:target math a:visible").first();
  await symbol.hover();
  assert.equal(await page.getByRole("tooltip").textContent(), await symbol.getAttribute("data-tip"));
  assert.ok(await page.getByRole("tooltip").textContent());
  await symbol.click();
  await page.locator(".anchor:target[id^=def-]").waitFor({ state: "attached" });
});

/** @param {import("playwright-core").Page} page */
async function useSwitches(page) {
  const block = page.locator(".block.typeset:not(.silent)").first();
  const shown = async () => [await block.locator("div.as-maths").isVisible(), await block.locator("pre.as-rust").isVisible()];
  assert.deepEqual(await shown(), [true, false]);
  await block.locator(".flip").click();
  assert.deepEqual(await shown(), [false, true]);
  await block.locator(".flip").press("Space");
  assert.deepEqual(await shown(), [true, false]);
  await page.locator(".flip-all").click();
  assert.equal(await page.locator(".typeset .formula:visible").count(), 0);
  await block.locator(".flip").click();
  assert.deepEqual(await shown(), [true, false]);
}

reading("the Rust switch works for a block and for the book, and is remembered", withFormulas, async (page) => {
  await useSwitches(page);
  await page.locator("[rel=next]").click();
  await page.locator(".flip-all:checked").waitFor();
});

reading("the switches need no JavaScript", withFormulas, useSwitches, { javaScriptEnabled: false });

reading("a derivation folds, with no JavaScript", pageWith('<summary class="judgment">'), async (page) => {
  const tree = page.locator(".derivation:has(summary.judgment)").first();
  if ((await tree.getAttribute("open")) === null) await tree.locator("> summary").click();
  const visible = () => tree.locator(".judgment:visible").count();
  const before = await visible();
  await tree.locator("summary.judgment").first().press("Enter");
  assert.notEqual(await visible(), before);
  await tree.locator("summary.judgment").first().click({ position: { x: 6, y: 12 } });
  assert.equal(await visible(), before);
}, { javaScriptEnabled: false });

reading("a block leads to its line in the source", withFormulas, async (page) => {
  const link = page.locator(".source:visible").first();
  const line = Number((await link.getAttribute("title"))?.split(":").at(-1));
  await link.click();
  const target = page.locator("li:target");
  assert.match(await target.innerText(), /```|~~~/);
  assert.equal(await target.evaluate((li) => [...(li.parentElement?.children ?? [])].indexOf(li) + 1), line);
});

reading("keys turn the pages and the lights", "index.html", async (page) => {
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await paper();
  await page.keyboard.press("t");
  const dark = await paper();
  assert.notEqual(dark, light);
  await page.keyboard.press("ArrowRight");
  await page.locator("article").waitFor();
  assert.equal(await paper(), dark);
  await page.keyboard.press("Tab");
  assert.equal(await page.locator(":focus").innerText(), "Skip to the text");
});

reading("on a phone the contents open as a drawer", withFormulas, async (page) => {
  assert.equal(await page.locator(".side").isVisible(), false);
  await page.locator(".menu").click();
  await page.locator(".side .sections a").last().click();
  assert.equal(await page.locator(".side").isVisible(), false);
  await page.locator(":is(h2, h3):target").waitFor();
}, { viewport: { width: 380, height: 700 } });
