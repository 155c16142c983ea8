import type { Locator, Page } from "playwright-core";

export const plot = (page: Page, name = "estimate"): Locator => page.locator(`[data-plot=${name}]`).first();
export const button = (page: Page | Locator, name: string): Locator =>
  page.getByRole("button", { name, exact: true });

/** A plot's canvas, once it has been painted. */
export async function pictureOf(page: Page, name = "estimate"): Promise<string> {
  return plot(page, name)
    .locator(".chart-marks")
    .evaluate(async (canvas: HTMLCanvasElement) => {
      await new Promise(requestAnimationFrame);
      return canvas.toDataURL();
    });
}

/** The point of an element at shares of its width and height, in the page's pixels. */
export async function placeIn(element: Locator, across: number, down = 0.5): Promise<[number, number]> {
  const { x, y, width, height } = await element.boundingBox();
  return [x + width * across, y + height * down];
}

/** Pastes text into an element, as the browser would. */
export function paste(element: Locator, text: string): Promise<void> {
  return element.evaluate((target, value) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", value);
    target.dispatchEvent(
      new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true, composed: true }),
    );
  }, text);
}

/** A scenario that carries its own measurements of a constant level. */
export function levelScenario(y: (number | null)[]) {
  return {
    version: 1,
    model: { kind: "kalman", F: [[1]], H: [[1]], Q: [[0]], R: [[1]], x0: [0], P0: [[1]] },
    source: { kind: "file", name: "level.csv", columns: { y: ["level"] }, values: { y: [y] } },
  };
}
