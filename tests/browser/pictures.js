// Takes the README's pictures, docs/page.png and docs/equations.png, from the woven book.
import path from "node:path";
import { fromDisk, launch, open, project } from "./book.js";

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
await browser.close();
