/** From a record's own times to those that a model counts in, and back for a forecast. */
import type { Forecast, Model, Reach, TimeUnit } from "../api/index.ts";
import { calendarScale, type Scale } from "../data/calendar.ts";
import type { TimeAxis } from "../data/recording.ts";
import { findGrid } from "../data/time-grid.ts";
import { TIME_UNITS } from "../kinds/common/time-units.ts";
import { kindOf } from "../kinds/index.ts";
import { getAt } from "./paths.ts";

/** How many of the axis's units make one of the model's. It is 1 unless both are known. */
function unitRatio(model: Model, { dates, secondsPerUnit }: TimeAxis): number {
  // The models of a switching one share their unit.
  const name = (getAt(model, "timeUnit") ?? getAt(model, "models.0.timeUnit")) as TimeUnit;
  const axisSeconds = dates ? 1 : secondsPerUnit;
  return axisSeconds && Object.hasOwn(TIME_UNITS, name) ? TIME_UNITS[name].seconds / axisSeconds : 1;
}

export function inModelUnit(model: Model, axis: TimeAxis): Float64Array {
  const ratio = unitRatio(model, axis);
  return ratio === 1 ? axis.values : axis.values.map((time) => time / ratio);
}

const calendars = new WeakMap<TimeAxis, Scale | undefined>();

/** An axis that is known to have even steps, so that its rows need not be searched for a calendar. */
export function evenAxis(values: Float64Array): TimeAxis {
  const axis = { values, dates: false };
  calendars.set(axis, undefined);
  return axis;
}

/** The count of months or days, where the times follow the calendar. */
function calendarOf(axis: TimeAxis): Scale | undefined {
  const { values } = axis;
  const rises = (values.at(-1) ?? 0) > (values[0] ?? 0);
  if (!calendars.has(axis)) calendars.set(axis, rises ? calendarScale(axis) : undefined);
  return calendars.get(axis);
}

/** The `time` of a model's data. To a kind with even steps, one month is as long as another. */
export function timesFor(model: Model, axis: TimeAxis): Float64Array {
  if (kindOf(model).takesTime(model)) return inModelUnit(model, axis);
  return calendarOf(axis)?.positions ?? axis.values;
}

function laterByCalendar(axis: TimeAxis, steps: number): Float64Array | undefined {
  if (!calendarOf(axis)) return undefined;
  const grid = findGrid(axis);
  return Float64Array.from({ length: steps }, (_, step) => grid.after(axis.values.length - 1, step + 1));
}

/** The option `forecast` for so many steps. A kind that follows time is sent to the calendar's own dates. */
export function reachFor(model: Model, steps: number, axis?: TimeAxis): Reach {
  const values = axis && kindOf(model).takesTime(model) && laterByCalendar(axis, steps);
  return values ? inModelUnit(model, { ...axis, values }) : steps;
}

/** The axis, carried on through the rows of a forecast. Where no step is known, their times are NaN. */
export function extendedAxis(model: Model, axis: TimeAxis, forecast: Forecast): TimeAxis {
  const [rows, steps] = [axis.values.length, forecast.x[0]?.length ?? 0];
  const ratio = unitRatio(model, axis);
  // Rounding drops what binary arithmetic adds to times like 0.3.
  const onAxis = (time: number): number =>
    axis.dates ? Math.round(time * ratio * 1000) / 1000 : Number((time * ratio).toPrecision(14));
  const values = new Float64Array(rows + steps).fill(Number.NaN, rows);
  values.set(axis.values);
  values.set(laterByCalendar(axis, steps) ?? forecast.time?.map(onAxis) ?? [], rows);
  return { ...axis, values };
}

/** The mean time from one row to the next, or 1 where there is none. */
export function meanInterval(times: Float64Array): number {
  return ((times.at(-1) ?? 0) - (times[0] ?? 0)) / (times.length - 1) || 1;
}
