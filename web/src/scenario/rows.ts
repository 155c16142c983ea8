/** Puts a forecast's rows after those of its record. */

export function joined(record: Float64Array, forecast?: Float64Array): Float64Array {
  if (!forecast) return record;
  const values = placedAfter(record.length, forecast);
  values.set(record);
  return values;
}

/** The forecast, after a gap as long as the record. */
export function placedAfter(rows: number, forecast: Float64Array): Float64Array {
  const values = new Float64Array(rows + forecast.length).fill(Number.NaN, 0, rows);
  values.set(forecast, rows);
  return values;
}
