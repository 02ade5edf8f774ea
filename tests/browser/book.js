// What the tests share: the woven book, a server for it, and a browser that notes every fault.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const project = fileURLToPath(new URL("../..", import.meta.url));
const folder = path.resolve(project, process.env.BOOK ?? "target/book");
export const fromDisk = `${pathToFileURL(folder)}/`;

const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).toSorted();
const read = (/** @type {string} */ file) => readFileSync(path.join(folder, file));
const url = (/** @type {string} */ file) => file.split(path.sep).map(encodeURIComponent).join("/");

/** The URL of every page, from the top of the book. */
export const pages = files.filter((file) => file.endsWith(".html")).map(url);

/** @param {string} page */
export const exists = (page) => files.some((file) => url(file) === page);

/**
 * The first page whose HTML holds some text.
 * @param {string} text
 */
export function pageWith(text) {
  const page = pages.find((page) => read(decodeURIComponent(page)).includes(text));
  assert.ok(page, `no page holds ${text}`);
  return page;
}

/** Serves the book on loopback, under a prefix that it cannot know. */
export async function serve() {
  const prefix = "/some/prefix/";
  /** @type {Record<string, string | undefined>} */
  const types = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml" };
  const server = createServer((request, response) => {
    const file = files.find((file) => prefix + url(file) === request.url);
    if (file) response.writeHead(200, { "Content-Type": types[path.extname(file)] ?? "", "Cache-Control": "max-age=600" }).end(read(file));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return `http://127.0.0.1:${port}${prefix}`;
}

export function launch() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((at) => path.join(at, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert.ok(executablePath, "install Chromium, or name it in the variable CHROMIUM");
  // A page that asks for another host is noted, but must not reach it.
  const sealed = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", sealed] });
}

/**
 * A new tab, and a list that gathers its console errors, failed requests and requests outside `base`.
 * @param {import("playwright-core").Browser} browser
 * @param {string} base
 * @param {import("playwright-core").BrowserContextOptions} [options]
 */
export async function open(browser, base, options) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
  /** @type {string[]} */
  const faults = [];
  const note = (/** @type {string} */ fault) => faults.push(`${page.url()}: ${fault}`);
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => note(error.message));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && note(message.text()));
  page.on("response", (response) => response.status() >= 400 && note(`${response.url()} is missing`));
  page.on("request", (request) => request.url().startsWith(base) || note(`it asks for ${request.url()}`));
  return { page, faults };
}
