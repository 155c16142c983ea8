import type { Palette } from "../styles/palette.ts";
import { Pixels } from "./pixels.ts";
import type { Surface } from "./surface.ts";

/** Marks may reach this far to the left and right of the plotting area, in px. */
const OVERHANG = 4;

export interface Frame extends Pick<Surface, "width" | "height" | "px" | "py"> {
  palette: Palette;
  /** Real pixels to one CSS pixel. */
  density: number;
  /** The plotting area's corner on the canvas, in real pixels. */
  left: number;
  top: number;
}

/** Replaces what the canvas holds in the plotting area with the marks that `paint` makes. */
export function paintMarks(
  context: CanvasRenderingContext2D,
  { left, top, density, ...area }: Frame,
  paint: (surface: Surface) => void,
): void {
  const overhang = Math.ceil(OVERHANG * density);
  const width = Math.ceil(area.width * density) + 2 * overhang;
  const height = Math.ceil(area.height * density);
  let pixels: Pixels | undefined;
  const shapes: Parameters<Surface["draw"]>[] = [];
  paint({
    ...area,
    pixels: () => (pixels ??= new Pixels(width, height, density, overhang)),
    draw: (...shape) => shapes.push(shape),
  });

  // Pixels replace what they are put on, so they go first.
  if (pixels) {
    const bytes = new Uint8ClampedArray(pixels.values.buffer, 0, pixels.values.byteLength);
    context.putImageData(new ImageData(bytes, width), left - overhang, top);
  } else context.clearRect(left - overhang, top, width, height);

  context.save();
  context.beginPath();
  context.rect(left - overhang, top, width, height);
  context.clip();
  context.setTransform(density, 0, 0, density, left, top);
  for (const [shape, place] of shapes) {
    context.save();
    if (pixels && place === "behind") context.globalCompositeOperation = "destination-over";
    shape(context);
    context.restore();
  }
  context.restore();
}
