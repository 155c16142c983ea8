// The lessons' figures that no estimator gives: the papers' own, and sums done by hand.

const times = (a, b) =>
  a.map((row) => b[0].map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0)));

// East position and east velocity of the target, predicted by (21) as printed.
const F = [
  [1, 1],
  [0, 1],
];
const misprinted = times(
  times(F, [
    [900, 0],
    [0, 25],
  ]),
  F,
);
const sharedNoise = 0.5;

// The area under the bell curve, in a thousand strips.
const withinOneDeviation = Array.from({ length: 1000 }, (_, strip) => (strip + 0.5) / 1000).reduce(
  (area, x) => area + (2 * Math.exp(-(x * x) / 2)) / Math.sqrt(2 * Math.PI) / 1000,
  0,
);

const vague = 1e17;

// The Wiener example's A y = 0.3 w(t−1) + 0.535 w(t−2) + v(t) − 0.65 v(t−1), with w = g + 0.6 g(t−1) and
// v = 0.5 g(t−1) + ξ: the weights of g(t−1) and g(t−3).
const [firstWeight, thirdWeight] = [0.3 + 0.5, 0.535 * 0.6];
const [printedD2, printedQ] = [0.125053, 2.310222];

export const QUOTED = {
  variance: { one: 100 * withinOneDeviation },
  vector: { difference: Math.sqrt(2 * 400) },
  "vector-paper": {
    printedUpper: misprinted[0][1] + sharedNoise,
    printedLower: misprinted[1][0] + sharedNoise,
    subtracted: vague - (vague / (vague + 1)) * vague,
  },
  nile: { chance: 1.96 / Math.sqrt(100) },
  wiener: {
    varianceOfG: 0.8,
    byHand: firstWeight * thirdWeight * 0.8,
    printedD1: -0.090265,
    printedD2,
    printedQ,
    printedProduct: printedD2 * printedQ,
  },
  deconvolution: { statedA1: -1.02 - 0.5, printedA1: 1.02 + 0.5, a2: 1.02 * 0.5 },
};
