// Edits an example in a page of `strachey serve`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { BOOKS, bookIn, launch, open, project, strachey } from "./book.js";

const { pageWith } = bookIn(BOOKS[0]);

test("a reader edits an example, runs it and unfolds its derivation", { timeout: 300_000 }, async (context) => {
  const server = spawn(strachey, ["serve", project, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  context.after(() => server.kill());
  const [base] = await once(createInterface(server.stdout), "line");
  const browser = await launch();
  context.after(() => browser.close());
  const { page } = await open(browser, base);

  // The page reloads by itself when the prototype has been built.
  await page.goto(base + pageWith('data-language="while" data-command="run"'));
  const example = page.locator('.example[data-language=while][data-command=run][data-semantics*="natural"]').first();
  await example.getByRole("button", { name: "Edit" }).click({ timeout: 240_000 });
  const editor = example.getByRole("textbox");
  await editor.fill("answer := 6 * 7; twice := answer + answer");
  await example.getByRole("button", { name: "Run" }).click();
  await example.locator(".result", { hasText: "twice = 84" }).waitFor();

  await example.getByRole("combobox").selectOption("natural");
  await example.getByRole("button", { name: "Derive" }).click();
  await example.locator(".outcome mfrac:visible").first().waitFor();
  await example.getByText("Step by step").click();
  assert.ok((await example.locator(".judgment:visible").count()) >= 3);

  await editor.fill("answer := := 1");
  await editor.press("Control+Enter");
  await example.locator(".outcome", { hasText: "expected" }).waitFor();

  await page.goto(`${base}playground.html#language=while&program=${encodeURIComponent("x := 6 * 7")}`);
  await page.locator(".outcome", { hasText: "x = 42" }).waitFor();
});
