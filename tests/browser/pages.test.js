// Opens every page at both widths: wide from a server, and narrow from the disk.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { BOOKS, bookIn, launch, open } from "./book.js";

const { exists, fromDisk, pages, serve } = bookIn(BOOKS[0]);
const browser = await launch();
after(() => browser.close());

/** Runs in the page, once its fonts have come. */
async function survey() {
  const overflow = () => document.documentElement.scrollWidth - document.documentElement.clientWidth;
  overflow();
  await document.fonts.ready;
  const asMathematics = overflow();
  document.querySelector(".flip-all")?.setAttribute("checked", "");
  for (const input of document.querySelectorAll("input")) input.checked = input.matches(".flip-all");
  for (const folded of document.querySelectorAll("main details:not(.uses)")) folded.setAttribute("open", "");
  return {
    overflow: Math.max(asMathematics, overflow()),
    ids: [...document.querySelectorAll("[id]")].map((element) => element.id),
    links: [...new Set([...document.querySelectorAll("a")].map((link) => link.href))],
  };
}

for (const [width, base] of /** @type {const} */ ([[1400, await serve()], [380, fromDisk]])) {
  test(`every page is sound at ${width} pixels`, async () => {
    const { page, faults } = await open(browser, base, { viewport: { width, height: 800 } });
    /** @type {Map<string, string>} The page of each id. */
    const homes = new Map();
    /** @type {Map<string, string>} A page that holds each link. */
    const links = new Map();
    for (const name of pages) {
      await page.goto(base + name);
      const found = await page.evaluate(survey);
      if (found.overflow > 0) faults.push(`${name} scrolls sideways by ${found.overflow} pixels`);
      for (const id of found.ids) {
        if (homes.has(id)) faults.push(`${name} repeats the id ${id} of ${homes.get(id)}`);
        homes.set(id, name);
      }
      for (const link of found.links) links.set(link, name);
    }
    for (const [link, name] of links) {
      if (!link.startsWith(new URL(base).protocol + "//" + new URL(base).host)) continue;
      const [target, id] = link.slice(base.length).split("#");
      const alive = link.startsWith(base) && (id ? homes.get(decodeURIComponent(id)) === target : exists(target));
      if (!alive) faults.push(`${name} has the dead link ${link}`);
    }
    assert.ok(pages.length > 1 && links.size > pages.length);
    assert.ok(faults.length === 0, faults.slice(0, 40).join("\n"));
  });
}
