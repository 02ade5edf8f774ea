// What the tests share: the woven books, a server for them, and a Chromium that notes every fault.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const project = fileURLToPath(new URL("../..", import.meta.url));
export const strachey = path.resolve(project, process.env.STRACHEY ?? "target/debug/strachey");

const url = (/** @type {string} */ file) => file.split(path.sep).map(encodeURIComponent).join("/");

/** @type {Record<string, string | undefined>} A plain host, which does not know WebAssembly. */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml" };

/**
 * A woven book.
 * @param {string} place Its folder, from the top of the repository.
 */
export function bookIn(place) {
  const folder = path.resolve(project, place);
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).toSorted().map(url);
  const read = (/** @type {string} */ file) => readFileSync(path.join(folder, decodeURIComponent(file)));
  const pages = files.filter((file) => file.endsWith(".html"));
  const pagesWith = (/** @type {string} */ text) => pages.filter((page) => read(page).includes(text));
  return {
    read,
    fromDisk: `${pathToFileURL(folder)}/`,
    /** The URL of every page, from the top of the book. */
    pages,
    pagesWith,
    pageWith: (/** @type {string} */ text) => pagesWith(text)[0] ?? assert.fail(`no page holds ${text}`),
    exists: (/** @type {string} */ page) => files.includes(page),

    /**
     * Serves it on loopback, under a prefix that it cannot know.
     * @param {(file: string) => boolean} [allows] Hears of each request.
     */
    async serve(allows = () => true) {
      const prefix = "/some/prefix/";
      const server = createServer((request, response) => {
        const file = files.find((file) => prefix + file === request.url);
        if (file && allows(file)) response.writeHead(200, { "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream", "Cache-Control": "max-age=600" }).end(read(file));
        else response.writeHead(404).end();
      });
      await once(server.listen(0, "127.0.0.1").unref(), "listening");
      const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
      return `http://127.0.0.1:${port}${prefix}`;
    },
  };
}

/** Where the repository's two books are. `BOOKS=a,b` names others. */
export const BOOKS = process.env.BOOKS?.split(",") ?? ["target/book", "examples/calculi/target/book"];

/** A page that asks for another host is noted, but must not reach it. */
export const SEALED = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";

export function findChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((at) => path.join(at, name)));
  return process.env.CHROMIUM ?? candidates.find(existsSync) ?? assert.fail("install Chromium, or name it in the variable CHROMIUM");
}

export const launch = () => chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic", SEALED] });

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
