import type { Palette } from "../styles/palette.ts";
import { Pixels } from "./pixels.ts";
import type { Surface } from "./surface.ts";

/** Marks may reach this far to the left and right of the plotting area, in px. */
export const OVERHANG = 4;

export interface Frame extends Pick<Surface, "width" | "height" | "px" | "py"> {
  palette: Palette;
  /** Real pixels to one CSS pixel. */
  density: number;
  /** The plotting area's corner in the canvas's parent, in real pixels. */
  left: number;
  top: number;
}

/** Lays the canvas over the plotting area, and gives it the marks that `paint` makes. */
export function paintMarks(
  canvas: HTMLCanvasElement,
  { left, top, density, ...area }: Frame,
  paint: (surface: Surface) => void,
): void {
  const overhang = Math.ceil(OVERHANG * density);
  const width = Math.ceil(area.width * density) + 2 * overhang;
  const height = Math.ceil(area.height * density);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  for (const [name, size] of Object.entries({ left: left - overhang, top, width, height }))
    canvas.style.setProperty(name, `${size / density}px`);
  const context = canvas.getContext("2d");
  if (!context || height === 0) return;

  let pixels: Pixels | undefined;
  const shapes: Parameters<Surface["draw"]>[] = [];
  paint({
    ...area,
    density,
    pixels: () => (pixels ??= new Pixels(width, height, density, overhang)),
    draw: (...shape) => shapes.push(shape),
  });

  // Pixels replace what they are put on, so they go first.
  if (pixels) {
    const bytes = new Uint8ClampedArray(pixels.values.buffer, 0, pixels.values.byteLength);
    context.putImageData(new ImageData(bytes, width), 0, 0);
  } else context.clearRect(0, 0, width, height);

  for (const [shape, place] of shapes) {
    context.save();
    context.setTransform(density, 0, 0, density, overhang, 0);
    if (pixels && place === "behind") context.globalCompositeOperation = "destination-over";
    shape(context);
    context.restore();
  }
}
