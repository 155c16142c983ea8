/** Uniform numbers in (0, 1), by Marsaglia's xorshift. */
function source(seed: number): () => number {
  const state = Int32Array.of(seed);
  return () => {
    let bits = state[0] as number;
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    state[0] = bits;
    return (bits >>> 0) / 2 ** 32;
  };
}

/**
 * A bootstrap filter written out for the growth model, on typed arrays. Like filterlab's, it resamples
 * systematically once the effective size falls below half. It gives only the means.
 */
export function plainParticleFilter(y: Float64Array, count: number): Float64Array {
  const uniform = source(2463534242);
  const [weights, noise, means] = [count, count + 1, y.length].map((size) => new Float64Array(size)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  // Box and Muller's transform gives two draws at a time.
  const drawNoise = (deviation: number): void => {
    for (let i = 0; i < count; i += 2) {
      const radius = deviation * Math.sqrt(-2 * Math.log(uniform()));
      const angle = 2 * Math.PI * uniform();
      noise[i] = radius * Math.cos(angle);
      noise[i + 1] = radius * Math.sin(angle);
    }
  };
  drawNoise(Math.sqrt(5));
  let [points, spare] = [noise.slice(0, count), new Float64Array(count)];
  weights.fill(1);
  for (let t = 0; t < y.length; t++) {
    const push = 8 * Math.cos(1.2 * t);
    let total = 0;
    drawNoise(Math.sqrt(10));
    for (let i = 0; i < count; i++) {
      const old = points[i] as number;
      const x = old / 2 + (25 * old) / (1 + old * old) + push + (noise[i] as number);
      const miss = (y[t] as number) - (x * x) / 20;
      points[i] = x;
      weights[i] = (weights[i] as number) * Math.exp(-0.5 * miss * miss) + 1e-300;
      total += weights[i] as number;
    }
    let mean = 0;
    let squares = 0;
    for (let i = 0; i < count; i++) {
      const weight = (weights[i] as number) / total;
      weights[i] = weight;
      mean += weight * (points[i] as number);
      squares += weight * weight;
    }
    means[t] = mean;
    if (squares * count <= 2) continue;
    const offset = uniform();
    for (let i = 0, parent = 0, reached = weights[0] as number; i < count; i++) {
      while (reached * count < i + offset && parent < count - 1) reached += weights[++parent] as number;
      spare[i] = points[parent] as number;
    }
    [points, spare] = [spare, points];
    weights.fill(1);
  }
  return means;
}
