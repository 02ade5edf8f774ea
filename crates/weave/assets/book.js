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

  // The switch is set as soon as it is parsed, before the page is scrolled to a link's target.
  new MutationObserver(() => {
    const all = find(".flip-all:not([data-ready])");
    if (!(all instanceof HTMLInputElement)) return;
    all.dataset.ready = "";
    all.checked = setting("rust") === "true";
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

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      closeOverlays();
      hideTip();
    }
    if (event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key !== "/")) return;
    if (within(event, "input:not([type=checkbox]), textarea, select, [contenteditable], dialog[open]")) return;
    // A box that scrolls sideways keeps its arrow keys.
    const focused = document.activeElement;
    if (event.key.startsWith("Arrow") && focused && focused.scrollWidth > focused.clientWidth + 1) return;
    const control = keys[event.key];
    if (!control) return;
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

  addEventListener("hashchange", arrive);
  addEventListener("load", arrive);
  addEventListener("DOMContentLoaded", () => {
    const [side, here] = [find(".side"), find(".side [aria-current]")];
    if (side && here && here.offsetTop > side.clientHeight / 2) side.scrollTop = here.offsetTop - side.clientHeight / 4;
  });
})();
