import type { Page } from "playwright-core";

/** Runs in the page, so it uses nothing from outside itself. */
function findFaults(): string[] {
  const root = document.querySelector("filter-lab").shadowRoot;
  /** Content that can be of any width, and so scrolls sideways on purpose. */
  const SCROLLERS = ".equation-block, .scroll:has(.matrix), .plot-table .scroll, [data-panel=data] .scroll";
  const CONTROLS = "button, a, select, input, textarea, summary, .plot-overlay";
  const faults = [];
  const isShown = (element) =>
    element.checkVisibility({ visibilityProperty: true }) && !element.closest(".visually-hidden, option");
  const report = (fault, element) =>
    faults.push(
      `${fault}: <${element.localName}> ${(element.ariaLabel ?? element.textContent).slice(0, 50)}`,
    );

  const styles = new Map();
  function checkClipping(box, from, element) {
    for (let parent = from; parent; parent = parent.parentElement) {
      if (parent.matches(SCROLLERS)) return;
      if (!styles.has(parent)) styles.set(parent, getComputedStyle(parent));
      const { overflowX, overflowY, display } = styles.get(parent);
      const isFrame = parent.matches(".card, .lab, button, .step-stage") && display !== "contents";
      if (overflowX === "visible" && !isFrame) continue;
      const { left, right, top, bottom } = parent.getBoundingClientRect();
      const isCutOff = /hidden|clip/.test(overflowY) && (box.top < top - 2 || box.bottom > bottom + 2);
      if (box.left < left - 1 || box.right > right + 1 || isCutOff) return report("clipped", element);
    }
  }
  const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const { data, parentElement } = texts.currentNode;
    if (!data.trim() || !isShown(parentElement)) continue;
    range.selectNode(texts.currentNode);
    const box = range.getBoundingClientRect();
    if (box.width > 0) checkClipping(box, parentElement, parentElement);
  }

  // A control is brought to the top, where a plot may stay, and a text to the bottom, as in reading.
  for (const element of root.querySelectorAll(`${CONTROLS}, h2, h3, p, th`)) {
    if (!isShown(element) || element.closest(SCROLLERS)) continue;
    const isControl = element.matches(CONTROLS);
    if (!element.closest(".lead") || getComputedStyle(element.closest(".lead")).position !== "sticky") {
      element.scrollIntoView({ block: isControl ? "start" : "end" });
    } else scrollTo(0, scrollY + element.closest(".lead").getBoundingClientRect().top);
    const box = [...element.getClientRects()].at(-1);
    if (!box?.width || !box.height) continue;
    if (isControl) checkClipping(box, element.parentElement, element);
    const found = root.elementFromPoint(box.left + box.width / 2, box.bottom - Math.min(box.height / 2, 10));
    if (!element.contains(found) && !found?.matches(".refit"))
      report(`covered by .${found?.className}`, element);
  }
  for (const chart of root.querySelectorAll(".chart-area, .picture-drawing")) {
    if (isShown(chart) && (chart.offsetWidth < 150 || chart.offsetHeight < 40))
      report("squeezed", chart.closest("figure"));
  }
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  return [...new Set(faults)];
}

/** Every text or control that is cut off by what holds it, or that cannot be scrolled clear of what lies over it. */
export function layoutFaults(page: Page): Promise<string[]> {
  // The test runner wraps named functions in a helper of its own, which the page lacks.
  return page.evaluate(`{ const __name = (work) => work; (${findFaults})() }`);
}
