// `fit` beside statsmodels, standard errors included. statsmodels chooses its own start, and ours is a rough one.

import { type Data, fit, init } from "../web/src/api/index.ts";
import { CASES, type Case } from "./support/fit-cases.ts";
import { fromPython } from "./support/python.ts";
import { cpuMilliseconds, figure, median, timeInTurns } from "./support/timing.ts";

interface Peer {
  data: Data;
  milliseconds: number;
  logLikelihood: number;
}

await init();

const rows = Object.entries(fromPython<Record<string, Peer>>("fit_peer.py") ?? {}).map(([name, peer]) => {
  const [model, free] = CASES[name] as Case;
  const run = () => fit(model, peer.data, { free });
  const milliseconds = median(timeInTurns({ run }, 5, cpuMilliseconds).run);
  const row = {
    ms: figure(milliseconds),
    "statsmodels ms": figure(peer.milliseconds),
    "times faster": figure(peer.milliseconds / milliseconds),
    "log-likelihood gained": Number((run().logLikelihood - peer.logLikelihood).toFixed(4)),
  };
  return [name, row];
});
console.table(Object.fromEntries(rows));
