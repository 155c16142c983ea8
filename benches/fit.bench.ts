// `fit` beside statsmodels, standard errors included. statsmodels chooses its own start, and ours is a rough one.

import { fit, init, type ModelWithLikelihood, type StructuralModel } from "../web/src/api/index.ts";
import { fromPython } from "./support/python.ts";
import { cpuMilliseconds, figure, median } from "./support/timing.ts";

interface Peer {
  y: (number | null)[][];
  milliseconds: number;
  logLikelihood: number;
}

type Case = [model: ModelWithLikelihood, free?: string[]];

const one = { sd: 1 };
const parts = (own: Partial<StructuralModel>): Case => [{ kind: "structural", noise: one, ...own }];
const arma = (p: number, q: number): Case => [
  { kind: "structural", arma: { ar: Array(p).fill(0), ma: Array(q).fill(0), sd: 1 }, noise: { sd: 0 } },
  [
    ...Array.from({ length: p }, (_, i) => `arma.ar[${i}]`),
    ...Array.from({ length: q }, (_, i) => `arma.ma[${i}]`),
    "arma.sd",
  ],
];
const level: Case = [{ kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[1]] }];

const CASES: Record<string, Case> = {
  "level, 100 rows": level,
  "level, 10,000 rows": level,
  "trend with gaps": parts({ level: one, trend: one }),
  "trend and season": parts({ level: one, trend: one, seasons: [{ period: 12, harmonics: 5, sd: 1 }] }),
  "level and AR(1)": parts({ level: one, wander: { damping: 0.5, sd: 1 } }),
  "AR(1)": arma(1, 0),
  "ARMA(1, 1)": arma(1, 1),
  "ARMA(1, 1), as matrices": [
    {
      kind: "kalman",
      F: [
        [0, 1],
        [0, 0],
      ],
      G: [[1], [0]],
      H: [[1, 0]],
      Q: [[1]],
      R: [[0]],
    },
    ["F[0][0]", "G[1][0]", "Q"],
  ],
  "ARMA(2, 2), 2,000 rows": arma(2, 2),
  "one factor, three sensors": [
    {
      kind: "kalman",
      F: [[0.5]],
      H: [[1], [1], [1]],
      Q: [[1]],
      R: [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    },
    ["F", "H", "R[0][0]", "R[1][1]", "R[2][2]"],
  ],
};

await init();

const rows = Object.entries(fromPython<Record<string, Peer>>("fit_peer.py") ?? {}).map(([name, peer]) => {
  const [model, free] = CASES[name] as Case;
  const runs = Array.from({ length: 9 }, () => {
    const start = cpuMilliseconds();
    const { logLikelihood } = fit(model, { y: peer.y }, { free });
    return { logLikelihood, milliseconds: cpuMilliseconds() - start };
  });
  const milliseconds = median(runs.map((run) => run.milliseconds));
  const row = {
    ms: figure(milliseconds),
    "statsmodels ms": figure(peer.milliseconds),
    "times faster": figure(peer.milliseconds / milliseconds),
    "log-likelihood gained": Number(((runs[0]?.logLikelihood as number) - peer.logLikelihood).toFixed(4)),
  };
  return [name, row];
});
console.table(Object.fromEntries(rows));
