import { FONT } from "../styles/palette.ts";
import { LABEL_SIZE, marginsOf, TICK_FONT, TICK_GAP, X_TICKS_SIZE, Y_TICKS_SIZE } from "./axes.ts";
import { type Drawing, type Picture, writeNote } from "./canvases.ts";
import { OVERHANG } from "./marks.ts";
import { strokePoints } from "./paint-trace.ts";
import { isGap } from "./points.ts";
import { type Captions, layOutSheet } from "./sheet.ts";
import type { Crowd, Pen } from "./surface.ts";
import { element, escapeXml, SvgPen } from "./svg-pen.ts";

/** The grid and the labels, where uPlot has put them on the screen. */
function paintAxes(pen: SvgPen, { picture, ticks }: Drawing): void {
  const { palette, xLabel, yLabel } = picture.axes;
  const { width, height } = picture.projection;
  pen.beginPath();
  for (const { place } of ticks.x) {
    pen.moveTo(place, 0);
    pen.lineTo(place, height);
  }
  for (const { place } of ticks.y) {
    pen.moveTo(0, place);
    pen.lineTo(width, place);
  }
  pen.strokeStyle = palette.grid;
  pen.stroke();

  pen.font = TICK_FONT;
  pen.fillStyle = palette.axis;
  pen.textAlign = "center";
  pen.textBaseline = "top";
  for (const { place, label } of ticks.x) pen.fillText(label, place, height + TICK_GAP);
  pen.fillText(xLabel ?? "", width / 2, height + X_TICKS_SIZE);
  pen.textBaseline = "middle";
  pen.fillTextUpwards(yLabel ?? "", -Y_TICKS_SIZE - LABEL_SIZE / 2, height / 2);
  pen.textAlign = "right";
  for (const { place, label } of ticks.y) pen.fillText(label, -TICK_GAP, place);
}

type Shape = (pen: Pen) => void;

/** Crowded marks as shapes. The blocks and dots of one ink make one path, so that no seams show between them. */
function crowdOf(shapes: Shape[]): Crowd {
  let color = "";
  let boxes: [left: number, top: number, width: number, height: number][] = [];
  return {
    setInk(ink, opacity = 1) {
      const own: typeof boxes = [];
      [color, boxes] = [ink, own];
      shapes.push((pen) => {
        pen.fillStyle = ink;
        pen.globalAlpha = opacity;
        pen.beginPath();
        for (const box of own) pen.rect(...box);
        pen.fill();
      });
    },
    block: (left, top, right, bottom) => boxes.push([left, top, right - left, bottom - top]),
    dots(points) {
      for (let index = 0; index < points.length; index += 2) {
        if (!isGap(points, index))
          boxes.push([(points[index] as number) - 1, (points[index + 1] as number) - 1, 2, 2]);
      }
    },
    line(points) {
      // The caller writes its next line over these points.
      const [ink, own] = [color, points.slice()];
      shapes.push((pen) => {
        pen.strokeStyle = ink;
        pen.lineJoin = "round";
        strokePoints(pen, own);
      });
    },
  };
}

function paintMarks(pen: SvgPen, { axes, projection, paint }: Picture): void {
  const [behind, front]: [Shape[], Shape[]] = [[], []];
  const crowd = crowdOf(front);
  paint({
    ...projection,
    palette: axes.palette,
    pixels: () => crowd,
    draw: (shape, place) => (place === "behind" ? behind : front).push(shape),
  });
  pen.beginPath();
  pen.rect(-OVERHANG, 0, projection.width + 2 * OVERHANG, projection.height);
  pen.clipped(() => {
    for (const shape of [...behind, ...front]) apart(pen, shape);
  });
}

/** Keeps the styles that `shape` sets from reaching what is drawn next. */
function apart(pen: Pen, shape: Shape): void {
  pen.save();
  shape(pen);
  pen.restore();
}

/** The plot drawn again as vectors, with its text as text. */
export function toSvg(drawing: Drawing, captions: Captions): Blob {
  const { picture, size } = drawing;
  const sheet = layOutSheet(size, picture.axes.palette, captions);
  const pen = new SvgPen();
  sheet.paint(pen, () => {
    const { left, top } = marginsOf(picture.axes);
    pen.translate(left, top);
    apart(pen, () => paintAxes(pen, drawing));
    apart(pen, () => writeNote(pen, picture));
    paintMarks(pen, picture);
  });
  const { width, height } = sheet;
  const root = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const content = `\n${element("title", {}, escapeXml(captions.title))}\n${pen.markup}\n`;
  const svg = element("svg", { ...root, "font-family": FONT.replaceAll('"', "'") }, content);
  return new Blob([`<?xml version="1.0" encoding="UTF-8"?>\n${svg}\n`], { type: "image/svg+xml" });
}
