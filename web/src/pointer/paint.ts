import { paintEllipse, writeText } from "../plots/paint.ts";
import { type Surface, TURN } from "../plots/surface.ts";
import type { Point, Sample } from "./tracker.ts";

/** The tunnel reaches this share of the pad's width either side of its middle. */
export const TUNNEL_REACH = 0.09;

export function paintTunnel({ draw, palette, width, height }: Surface, name: string): void {
  draw((pen) => {
    pen.fillStyle = palette.muted;
    pen.globalAlpha = 0.18;
    pen.fillRect(width * (0.5 - TUNNEL_REACH), 0, 2 * TUNNEL_REACH * width, height);
    pen.globalAlpha = 1;
    pen.font = "600 12px sans-serif";
    writeText(pen, palette, name, (width + pen.measureText(name).width) / 2, 20, "truth");
  });
}

/** The trail, fading with age, and at its head the truth and the latest estimate. */
export function paintTrail(surface: Surface, samples: readonly Sample[]): void {
  const { draw, palette, px, py } = surface;
  const freshness = (at: number): number => 0.1 + (0.9 * (at + 1)) / samples.length;
  const disc = ([x, y]: Point, radius: number, color: string, opacity = 1): void =>
    draw((pen) => {
      pen.fillStyle = color;
      pen.globalAlpha = opacity;
      pen.beginPath();
      pen.arc(px(x), py(y), radius, 0, TURN);
      pen.fill();
    });
  const line = (points: (Point | undefined)[], color: string, width: number): void =>
    draw((pen) => {
      pen.strokeStyle = color;
      pen.lineWidth = width;
      for (const [at, to] of points.entries()) {
        const from = points[at - 1];
        if (!from || !to) continue;
        pen.globalAlpha = freshness(at);
        pen.beginPath();
        pen.moveTo(px(from[0]), py(from[1]));
        pen.lineTo(px(to[0]), py(to[1]));
        pen.stroke();
      }
    });

  for (const [at, { measured }] of samples.entries())
    if (measured) disc(measured, 3, palette.measurement, 0.85 * freshness(at));
  line(
    samples.map(({ truth }) => truth),
    palette.truth,
    1.25,
  );
  line(
    samples.map(({ estimate }) => estimate && [estimate.x, estimate.y]),
    palette.estimate,
    3,
  );
  const latest = samples.findLast(({ estimate }) => estimate)?.estimate;
  if (latest) {
    paintEllipse(surface, latest, "estimate");
    disc([latest.x, latest.y], 6, palette.estimate);
  }
  const truth = samples.at(-1)?.truth;
  if (truth) disc(truth, 3.5, palette.truth);
}
