import type { Drawing } from "./canvases.ts";
import { type Captions, layOutSheet } from "./sheet.ts";

/** The plot's own pixels, at the screen's density. */
export async function toPng(
  { canvases: [axes, marks], picture, size }: Drawing,
  captions: Captions,
): Promise<Blob> {
  const density = axes.width / size.width;
  const sheet = layOutSheet(size, picture.axes.palette, captions);
  const canvas = document.createElement("canvas");
  canvas.width = sheet.width * density;
  canvas.height = sheet.height * density;
  const context = canvas.getContext("2d");
  if (!context) throw new Error("There is no canvas to save.");
  context.scale(density, density);
  sheet.paint(context, () => {
    context.drawImage(axes, 0, 0, size.width, size.height);
    context.drawImage(
      marks,
      marks.offsetLeft,
      marks.offsetTop,
      marks.width / density,
      marks.height / density,
    );
  });
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, "image/png"));
  if (!blob) throw new Error("The picture could not be encoded.");
  return blob;
}
