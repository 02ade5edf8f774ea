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
await page.addStyleTag({ content: ".formula math { width: max-content; padding: 0.6em 1em }" });
const equations = page.locator(".block:has(> [id^=def-][id$=-arith]) .formula math:visible").first();
await equations.screenshot({ path: path.join(project, "docs/equations.png") });
await browser.close();
