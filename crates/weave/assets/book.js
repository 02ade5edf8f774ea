// What a page gains from scripts: remembered switches, keys, a drawer and signatures on hover.
// Handlers sit on the document, so that they outlive a reload in place.
(() => {
  "use strict";
  const root = document.documentElement;
  root.classList.add("scripted");

  /**
   * Reads a setting, or writes it. Storage may be forbidden, and then nothing is remembered.
   * @param {string} key
   * @param {string} [value]
   * @returns {string | null}
   */
  function setting(key, value) {
    try {
      if (value !== undefined) localStorage.setItem(`strachey-${key}`, value);
      return localStorage.getItem(`strachey-${key}`);
    } catch {
      return null;
    }
  }

  /** @type {(selector: string) => HTMLElement | null} */
  const find = (selector) => document.querySelector(selector);

  /** @type {(event: Event, selector: string) => HTMLElement | null} */
  const within = (event, selector) => (event.target instanceof Element ? event.target.closest(selector) : null);

  const theme = setting("theme");
  if (theme) root.dataset.theme = theme;

  function switchTheme() {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
    setting("theme", root.dataset.theme);
  }

  // A switch is set as soon as it is parsed, before the page is scrolled to a link's target.
  new MutationObserver(() => {
    for (const input of [".flip-all", ".keys input"].map(find)) {
      if (!(input instanceof HTMLInputElement) || "ready" in input.dataset) continue;
      input.dataset.ready = "";
      input.checked = input.matches(".flip-all") ? setting("rust") === "true" : setting("keys") !== "false";
    }
  }).observe(root, { childList: true, subtree: true });

  /**
   * Switches the whole book, and keeps the reader's place although the blocks above change height.
   * @param {HTMLInputElement} all
   */
  function switchedAll(all) {
    all.checked = !all.checked;
    const place = [...document.querySelectorAll("article > *")].find((e) => e.getBoundingClientRect().top > 40);
    const top = place?.getBoundingClientRect().top ?? 0;
    all.checked = !all.checked;
    for (const flip of document.querySelectorAll("input.flip")) {
      if (flip instanceof HTMLInputElement) flip.checked = false;
    }
    if (place && scrollY > 0) scrollBy(0, place.getBoundingClientRect().top - top);
    setting("rust", String(all.checked));
  }

  document.addEventListener("change", (event) => {
    const all = within(event, ".flip-all");
    if (all instanceof HTMLInputElement) switchedAll(all);
    const keys = within(event, ".keys input");
    if (keys instanceof HTMLInputElement) setting("keys", String(keys.checked));
  });

  /** @param {Element | null} [kept] */
  function closeOverlays(kept) {
    find(".menu")?.setAttribute("aria-expanded", "false");
    for (const list of document.querySelectorAll(".uses[open]")) {
      if (list !== kept) list.removeAttribute("open");
    }
  }

  document.addEventListener("click", (event) => {
    const menu = within(event, ".menu");
    if (menu) {
      event.preventDefault();
      menu.setAttribute("aria-expanded", String(menu.getAttribute("aria-expanded") !== "true"));
    } else if (within(event, ".theme")) {
      switchTheme();
    } else if (within(event, "a") || !within(event, ".side")) {
      closeOverlays(within(event, "a") ? null : within(event, ".uses"));
    }
  });

  /** @type {Record<string, string | undefined>} */
  const keys = { ArrowLeft: "[rel=prev]", ArrowRight: "[rel=next]", r: ".flip-all", t: ".theme", "/": ".find", s: ".find" };

  /**
   * The box round something that scrolls sideways, and so needs the arrow keys.
   * @param {EventTarget | null} inner
   * @returns {HTMLElement | undefined}
   */
  function wideBox(inner) {
    if (!(inner instanceof Element) || !inner.closest("main")) return undefined;
    const isWide = inner.scrollWidth > inner.clientWidth + 1 && getComputedStyle(inner).overflowX === "auto";
    return isWide && inner instanceof HTMLElement ? inner : wideBox(inner.parentElement);
  }

  // Not every browser lets such a box take the focus.
  document.addEventListener("pointerdown", (event) => wideBox(event.target)?.setAttribute("tabindex", "0"));

  document.addEventListener("keydown", (event) => {
    if (event.key === "Tab") {
      for (const box of document.querySelectorAll("pre, table, .formula, .display, .table, .long, .drawing")) wideBox(box)?.setAttribute("tabindex", "0");
    }
    if (event.key === "Escape") {
      closeOverlays();
      hideTip();
    }
    if (event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key !== "/")) return;
    if (within(event, "input:not([type=checkbox]), textarea, select, [contenteditable], dialog[open]")) return;
    if (event.key.startsWith("Arrow") && wideBox(event.target)) return;
    const control = keys[event.key];
    if (!control || find(".keys input:not(:checked)")) return;
    event.preventDefault();
    find(control)?.click();
  });

  const tip = Object.assign(document.createElement("div"), { className: "tip", role: "tooltip" });

  function hideTip() {
    tip.remove();
  }

  /**
   * Shows a symbol's title at once, and for the keyboard too.
   * @param {Event} event
   */
  function showTip(event) {
    const symbol = within(event, "main :is([title], [data-tip])");
    if (!symbol) return hideTip();
    symbol.dataset.tip ??= symbol.title;
    symbol.removeAttribute("title");
    symbol.setAttribute("aria-description", symbol.dataset.tip);
    tip.textContent = symbol.dataset.tip;
    tip.style.left = "0";
    document.body.append(tip);
    const { left, top, bottom } = symbol.getBoundingClientRect();
    const above = top - tip.offsetHeight - 8;
    tip.style.left = `${Math.max(4, Math.min(left - 8, root.clientWidth - tip.offsetWidth - 4))}px`;
    tip.style.top = `${above > 56 ? above : bottom + 8}px`;
  }

  document.addEventListener("mouseover", showTip);
  document.addEventListener("focusin", showTip);

  /** Marks the section that is being read in the contents. */
  function markSection() {
    const links = [...document.querySelectorAll(".side .sections a")];
    const reading = links.findLast((link) => {
      const heading = link instanceof HTMLAnchorElement && document.getElementById(decodeURIComponent(link.hash.slice(1)));
      return heading && heading.getBoundingClientRect().top < innerHeight / 3;
    });
    for (const link of links) link.classList.toggle("reading", link === reading);
  }

  addEventListener("scroll", () => {
    if (!document.activeElement?.matches("[data-tip]:focus-visible")) hideTip();
    markSection();
  });

  /** Unfolds what a link leads to. A link made for GitHub or mdBook lacks the chapter's prefix. */
  function arrive() {
    const target = find(":target");
    target?.closest(".folded")?.querySelector("details")?.setAttribute("open", "");
    if (target || !location.hash) return;
    const ids = [...document.querySelectorAll("main [id]")];
    ids.find((element) => encodeURI(element.id).endsWith(`.${location.hash.slice(1)}`))?.scrollIntoView();
  }

  /** Tells the style sheet how many ems wide each formula is, and which tables need break no word, as paper cannot scroll. */
  function measure() {
    root.classList.add("measuring");
    const all = /** @type {MathMLElement[]} */ ([...document.querySelectorAll(":is(.formula, .display, .long) > math")]);
    const ems = (/** @type {Element} */ own) => own.getBoundingClientRect().width / parseFloat(getComputedStyle(own).fontSize);
    const [widths, slim] = [all.map(ems), [...document.querySelectorAll("table")].filter((table) => ems(table) < 40)];
    for (const table of slim) table.classList.add("slim");
    root.classList.remove("measuring");
    all.forEach((math, at) => widths[at] > 0 && math.style.setProperty("--ems", String(widths[at] + 0.2)));
  }

  addEventListener("beforeprint", measure);
  matchMedia("print").addEventListener("change", measure);
  addEventListener("hashchange", arrive);
  addEventListener("load", arrive);
  addEventListener("DOMContentLoaded", () => {
    const [side, here] = [find(".side"), find(".side [aria-current]")];
    if (side && here && here.offsetTop > side.clientHeight / 2) side.scrollTop = here.offsetTop - side.clientHeight / 4;
  });
})();
