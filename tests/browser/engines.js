// Chromium, Firefox and WebKit behind one small face. Playwright drives only its own builds of the last two, so this speaks WebDriver.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { SEALED, findChromium } from "./book.js";

const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
const quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

/** @type {Record<string, () => { driver: string[], capabilities: object }>} */
const ENGINES = {
  chromium: () => ({
    driver: ["chromedriver"],
    capabilities: { "goog:chromeOptions": { binary: findChromium(), args: ["--headless", SEALED, ...quiet, ...asRoot] } },
  }),
  firefox: () => ({
    driver: ["geckodriver"],
    capabilities: { "moz:firefoxOptions": { args: ["-headless"], prefs: { "network.dns.disabled": true } } },
  }),
  webkit: () => ({ driver: ["xvfb-run", "-a", "-s", "-screen 0 1600x1200x24", "WebKitWebDriver"], capabilities: {} }),
};

/** The engines to test in. `ENGINES=webkit,firefox` chooses some. */
export const engines = process.env.ENGINES?.split(",") ?? Object.keys(ENGINES);

export const RIGHT_ARROW = "\uE014";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}

/** @param {string} engine */
export async function start(engine) {
  const [{ driver, capabilities }, port] = [ENGINES[engine](), await freePort()];
  const env = { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const child = spawn(driver[0], [...driver.slice(1), `--port=${port}`], { env, stdio: "ignore", detached: true });
  await once(child, "spawn");
  const kill = () => child.pid && child.exitCode === null && process.kill(-child.pid);
  process.once("exit", kill);
  child.unref();

  /** @type {(method: string, path: string, body?: object) => Promise<any>} */
  const call = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, headers: { "Content-Type": "application/json" }, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${engine}, ${path}: ${value.error}: ${value.message}`);
    return value;
  };
  for (let tries = 0; tries < 300 && !(await call("GET", "/status").catch(() => false)); tries++) await sleep(100);
  const { sessionId } = await call("POST", "/session", { capabilities: { alwaysMatch: { ...capabilities, timeouts: { script: 240_000 } } } });
  /** @type {(path: string, body?: object) => Promise<any>} */
  const post = (path, body = {}) => call("POST", `/session/${sessionId}${path}`, body);
  await post("/window/rect", { width: 1400, height: 1000 });

  /** @type {<A extends unknown[], R>(work: (...args: A) => R, ...args: A) => Promise<Awaited<R>>} Calls a function in the page. */
  const evaluate = (work, ...args) => post("/execute/sync", { script: `return (${work})(...arguments)`, args });
  const element = async (/** @type {string} */ value) => Object.values(await post("/element", { using: "css selector", value }))[0];

  return {
    evaluate,
    goto: (/** @type {string} */ url) => post("/url", { url }),
    async click(/** @type {string} */ selector) {
      await evaluate((own) => document.querySelector(own)?.scrollIntoView({ block: "center" }), selector);
      await post(`/element/${await element(selector)}/click`);
    },
    /** Presses keys, wherever the focus is. */
    press(/** @type {string} */ keys) {
      const actions = [...keys].flatMap((value) => [{ type: "keyDown", value }, { type: "keyUp", value }]);
      return post("/actions", { actions: [{ type: "key", id: "keys", actions }] });
    },
    /** @type {(selector: string, wanted: RegExp) => Promise<string>} Waits for an element to have some text. */
    async text(selector, wanted) {
      for (let tries = 0; ; tries++, await sleep(50)) {
        const text = await evaluate((own) => document.querySelector(own)?.textContent ?? null, selector).catch(() => null);
        if (text !== null && wanted.test(text)) return text;
        if (tries > 800) throw new Error(`${engine}: ${selector} never matches ${wanted}, and has: ${text}`);
      }
    },
    async close() {
      await call("DELETE", `/session/${sessionId}`).finally(kill);
      process.off("exit", kill);
    },
  };
}
