// @ts-check
// Keeps a served page up to date: swaps in each new edition, and shows progress and errors over it.

/** @typedef {{ tick: number, edition: number, assets: number, progress: string | null, errors: string[] }} Status */

/**
 * Which edition of the book a page is.
 * @param {Document} page
 * @returns {{ edition: number, assets: number }}
 */
function stampOf(page) {
  const data = page.getElementById("strachey-live")?.dataset;
  return { edition: Number(data?.edition), assets: Number(data?.assets) };
}

let stamp = stampOf(document);
let dismissed = "";

const progress = document.createElement("div");
progress.className = "live-progress";
progress.setAttribute("role", "status");

const overlay = document.createElement("section");
overlay.className = "live-errors";
overlay.setAttribute("role", "alert");

progress.hidden = overlay.hidden = true;
document.body.append(progress, overlay);

/** @param {string | null} doing */
function showProgress(doing) {
  progress.hidden = doing === null;
  progress.textContent = doing === null ? "" : `${doing}…`;
}

/** @param {string[]} errors */
function showErrors(errors) {
  const all = errors.join("\n\n");
  if (all === "") dismissed = "";
  overlay.hidden = all === dismissed;
  if (overlay.querySelector("pre")?.textContent === all) return;
  const title = document.createElement("strong");
  title.textContent = errors.length === 1 ? "1 error" : `${errors.length} errors`;
  const close = document.createElement("button");
  close.textContent = "Hide";
  close.addEventListener("click", () => {
    dismissed = all;
    overlay.hidden = true;
  });
  const header = document.createElement("header");
  header.append(title, close);
  const text = document.createElement("pre");
  text.tabIndex = 0;
  text.textContent = all;
  overlay.replaceChildren(header, text);
}

/**
 * Carries over what the reader has opened, switched and scrolled, to the like elements of the new page.
 * @param {Element} old
 * @param {Element} next
 * @returns {() => void} what must wait until the new page is laid out
 */
function carryOver(old, next) {
  /** @type {<T extends Element>(before: ArrayLike<T>, after: ArrayLike<T>) => [T, T][]} */
  const pairs = (before, after) =>
    before.length === after.length ? Array.from(before, (element, index) => [element, after[index]]) : [];
  for (const [before, after] of pairs(old.querySelectorAll("details"), next.querySelectorAll("details"))) {
    after.open = before.open;
  }
  for (const [before, after] of pairs(old.querySelectorAll("input"), next.querySelectorAll("input"))) {
    after.checked = before.checked;
  }
  const panes = pairs(old.querySelectorAll("nav, aside"), next.querySelectorAll("nav, aside"));
  const tops = panes.map(([before]) => before.scrollTop);
  const { scrollX, scrollY } = window;
  return () => {
    panes.forEach(([, after], index) => (after.scrollTop = tops[index]));
    window.scrollTo({ left: scrollX, top: scrollY, behavior: "instant" });
  };
}

async function swap() {
  const response = await fetch(location.pathname);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const old = document.querySelector(".frame");
  const next = page.querySelector(".frame");
  const sameAssets = stampOf(page).assets === stamp.assets;
  stamp = stampOf(page);
  if (!old || !next || !sameAssets) {
    location.reload();
    return;
  }
  document.title = page.title;
  dispatchEvent(new CustomEvent("strachey-edition", { detail: { next, old } }));
  const settle = carryOver(old, next);
  old.replaceWith(next);
  settle();
}

/** A browser has few connections to one server, so a hidden tab holds none. */
async function untilVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

async function follow() {
  let after = "";
  for (;;) {
    await untilVisible();
    try {
      /** @type {Status} */
      const status = await (await fetch(`/_strachey/status?after=${after}`)).json();
      showProgress(status.progress);
      showErrors(status.errors);
      if (status.edition !== stamp.edition) await swap();
      after = String(status.tick);
    } catch {
      showProgress("Waiting for strachey serve");
      after = "";
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

void follow();
