import { download } from "../export/download.ts";
import { drawingIn } from "./canvases.ts";
import { toPng } from "./png.ts";
import type { Captions } from "./sheet.ts";
import { toSvg } from "./svg.ts";

const WRITERS = { PNG: toPng, SVG: toSvg };
export type PictureFormat = keyof typeof WRITERS;

/** Saves the plot in `figure` as it is shown, in a file named after its title. */
export async function savePicture(
  figure: HTMLElement,
  format: PictureFormat,
  captions: Captions,
): Promise<void> {
  const drawing = drawingIn(figure);
  if (!drawing) throw new Error("There is no plot to save.");
  const name = captions.title.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "plot";
  download(await WRITERS[format](drawing, captions), `${name.slice(0, 80)}.${format.toLowerCase()}`);
}
