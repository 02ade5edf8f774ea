// Takes the README's pictures, docs/page.png, docs/equations.png and docs/playground.png, from the book woven with `--live`.
import path from "node:path";
import { BOOKS, bookIn, launch, open, project } from "./book.js";

const { fromDisk, serve } = bookIn(BOOKS[0]);
const browser = await launch();
const { page } = await open(browser, fromDisk, { viewport: { width: 1400, height: 900 }, deviceScaleFactor: 1.5 });
await page.goto(`${fromDisk}imp/README.html`);
await page.evaluate(() => document.fonts.ready);
await page.locator("h2", { hasText: "Expressions" }).evaluate((heading) => heading.scrollIntoView());
await page.locator(".side .reading", { hasText: "Expressions" }).waitFor();
await page.screenshot({ path: path.join(project, "docs/page.png") });

await page.goto(`${fromDisk}while/README.html`);
await page.evaluate(() => document.fonts.ready);
const clip = await page.locator(".block:has(> #def-while-arith) .formula math:visible").evaluate((math) => {
  math.scrollIntoView({ block: "center" });
  const { x, y, height } = math.getBoundingClientRect();
  const right = Math.max(...[...math.querySelectorAll("mi, mo")].map((symbol) => symbol.getBoundingClientRect().right));
  return { x: x - 16, y: y - 10, width: right - x + 32, height: height + 20 };
});
await page.screenshot({ path: path.join(project, "docs/equations.png"), clip });

await page.setViewportSize({ width: 1520, height: 700 });
await page.goto(`${await serve()}playground.html`);
await page.locator("[name=example]").selectOption(await page.locator("[name=example] option", { hasText: "From instantiations to trees" }).first().getAttribute("value"));
await page.locator(".outcome svg").first().waitFor();
await page.screenshot({ path: path.join(project, "docs/playground.png") });
await browser.close();
