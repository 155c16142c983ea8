// A structural model's result in the file's own terms: each measured column with its estimate beside it.

import { type Estimate, partsOf, type Series, type StructuralModel } from "../api/index.ts";
import { periodOf } from "../scenario/fields.ts";
import { joined } from "../scenario/rows.ts";
import { withDistinctNames } from "./column-names.ts";
import type { CsvColumn } from "./csv.ts";

const NO_ROWS = new Float64Array();

function withDeviation(
  name: string,
  values: Float64Array = NO_ROWS,
  variance: Float64Array = NO_ROWS,
): CsvColumn[] {
  return [
    { name: `${name}_estimate`, values },
    { name: `${name}_sd`, values: variance.map(Math.sqrt) },
  ];
}

/** An angle that has run on, brought back to where the readings lie: from 0 up, or on both sides of 0. */
function inRangeOf(readings: Float64Array, angles: Float64Array, turn: number): Float64Array {
  const count = (test: (reading: number) => boolean): number => readings.filter(test).length;
  const lowest = count((reading) => reading > turn / 2) > count((reading) => reading < 0) ? 0 : -turn / 2;
  const isOutside = (angle: number): boolean => angle < lowest || angle >= lowest + turn;
  return angles.map((angle) =>
    isOutside(angle) ? angle - turn * Math.floor((angle - lowest) / turn) : angle,
  );
}

/** `seasons[0]` is `season1`. */
function partName(path: string): string {
  const own = path.replace(/^channels\[\d+\]\./, "");
  return own.replace(/s?\[(\d+)\]/, (_, index: string) => String(Number(index) + 1));
}

/**
 * For each measured column NAME: the readings, `NAME_estimate` and `NAME_sd`, which a forecast carries on,
 * then its outliers and, if they are wanted, its parts. The result must have its `signal`.
 */
export function signalColumns(
  model: StructuralModel,
  y: Series,
  result: Estimate,
  names: readonly string[],
  withParts = false,
): CsvColumn[] {
  const { forecast, rejected } = result;
  const longitude = model.track && (model.track.longitude ?? 1);
  const parts = withParts ? partsOf(model).parts : [];
  const own = y.flatMap((readings, channel) => {
    const name = names[channel] as string;
    const turn = channel === longitude ? 360 : periodOf(model, channel);
    const signal = joined(result.signal?.[channel] ?? NO_ROWS, forecast?.y[channel]);
    const variance = joined(result.signalVariance?.[channel] ?? NO_ROWS, forecast?.yVariance[channel]);
    const outliers = rejected?.[channel];
    return [
      { name, values: readings },
      ...withDeviation(name, turn ? inRangeOf(readings, signal, turn) : signal, variance),
      ...(outliers ? [{ name: `${name}_rejected`, values: outliers }] : []),
      ...parts.flatMap((part, index) =>
        part.channel === channel
          ? withDeviation(
              `${name}_${partName(part.path)}`,
              result.parts?.[index],
              result.partsVariance?.[index],
            )
          : [],
      ),
    ];
  });
  // A file may have a measured speed of its own.
  const ofTrack = (name: string): string => (names.includes(name) ? `track_${name}` : name);
  const rows = y[0]?.length ?? 0;
  return withDistinctNames([
    ...own,
    ...(result.speed ? withDeviation(ofTrack("speed"), result.speed[0], result.speedVariance?.[0]) : []),
    ...(result.heading
      ? withDeviation(ofTrack("heading"), result.heading[0], result.headingVariance?.[0])
      : []),
    ...(forecast
      ? [{ name: "forecast", values: new Uint8Array(rows + (forecast.y[0]?.length ?? 0)).fill(1, rows) }]
      : []),
  ]);
}
