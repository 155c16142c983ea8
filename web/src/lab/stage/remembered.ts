/** Remembers the result for each pair of arrays, so that a change of view does not work it out again. */
export function remembered<Result>(work: (a: Float64Array, b: Float64Array) => Result): typeof work {
  const results = new WeakMap<Float64Array, WeakMap<Float64Array, Result>>();
  return (a, b) => {
    const inner = results.get(a) ?? new WeakMap<Float64Array, Result>();
    const result = inner.has(b) ? (inner.get(b) as Result) : work(a, b);
    results.set(a, inner.set(b, result));
    return result;
  };
}
