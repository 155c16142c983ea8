// Each check gets the module's exports, and the examples of tests/fixtures/kinds.json.

function ensure(holds, what) {
  if (!holds) throw new Error(what);
}

function leaves(value) {
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(leaves) : [value];
}

/** Compares numbers, or lists of them of any depth. NaN equals NaN. */
function near(found, expected, tolerance = 1e-9) {
  const [left, right] = [leaves(found), leaves(expected)];
  const agrees = (a, b) => Object.is(a, b) || Math.abs(a - b) <= tolerance * (1 + Math.abs(b));
  const holds = left.length === right.length && left.every((value, i) => agrees(value, right[i]));
  ensure(holds, `${left.slice(0, 12)} is not ${right.slice(0, 12)}`);
}

function refusalOf(call) {
  try {
    call();
  } catch (refusal) {
    ensure(refusal.text?.en && refusal.text?.zh, `no refusal in both languages: ${refusal}`);
    return refusal;
  }
  throw new Error(`${call} was accepted`);
}

const NONE = new Float64Array(0);
const ROWS = 80;
const WALK = { kind: "kalman", F: [[1]], H: [[1]], Q: [[1]], R: [[2]], x0: [0], P0: [[1]] };

const series = (...channels) => channels.map((values) => Float64Array.from(values));
const column = (channels, row) => Float64Array.from(channels ?? [], (values) => values[row]);
const run = (wasm, model, data, options) => wasm.estimate(model, NONE, data, options, undefined, collector());
const draw = (wasm, model, steps = ROWS) => wasm.simulate(model, { steps, seed: 5 }, {});

let memory;

/** A plain stand-in for the package's `Collector`. */
function collector() {
  const numbers = (start, count) => new Float64Array(memory.buffer, 8 * start, count);
  const waiting = [];
  let [result, rows, trace, width] = [];
  return {
    begin(count) {
      [result, rows] = [{}, count];
      return result;
    },
    addTrace(name, channels, columns) {
      [trace, width] = [Array.from({ length: columns && channels / columns }, () => []), columns];
      result[name] = trace;
    },
    addChannel(index, start, count) {
      const channel = new Float64Array(rows);
      channel.set(numbers(start, count));
      (width ? trace[Math.floor(index / width)] : trace).push(channel);
      if (count < rows) waiting.push(channel);
    },
    append: (channel, row, start, count) => waiting[channel].set(numbers(start, count), row),
  };
}

/** Runs `check` on each example, and names the one that fails. */
function forEach(kinds, check) {
  for (const model of kinds) {
    try {
      check(model);
    } catch (error) {
      throw new Error(`${JSON.stringify(model)}: ${error.text?.en ?? error}`);
    }
  }
}

function step(stream, data, row) {
  const [y, u, v] = [data.y, data.u, data.v].map((channels) => column(channels, row));
  return [...stream.step(y, u, v, data.time && { time: data.time[row], matrices: {} })];
}

const CHECKS = {
  every_export_is_checked(wasm) {
    const source = [...Object.values(CHECKS), step, run, draw].join("\n");
    // The loader's, the test runner's, and the one that runs as the module starts.
    const ofRunner = /^(default$|initSync$|report_panics$|__|WasmBindgenTest)/;
    const names = Object.keys(wasm).filter((name) => !ofRunner.test(name));
    const methods = Object.getOwnPropertyNames(wasm.WasmStream.prototype);
    ensure(names.includes("estimate") && methods.includes("step"), "the exports were not found");
    const unchecked = [
      ...names.filter((name) => !source.includes(`wasm.${name}(`)),
      ...methods.filter((name) => !/^(constructor$|__)/.test(name) && !source.includes(`stream.${name}(`)),
    ];
    ensure(unchecked.length === 0, `no check calls ${unchecked}`);
  },

  every_kind_has_an_example(wasm, kinds) {
    const { text } = refusalOf(() => wasm.validate({ kind: "?" }));
    for (const kind of text.en.split("are: ")[1].slice(0, -1).split(", ")) {
      ensure(
        kinds.some((model) => model.kind === kind),
        `${kind} has no example`,
      );
    }
  },

  every_kind_simulates_and_estimates(wasm, kinds) {
    forEach(kinds, (model) => {
      const [shape, { data, truth }, shares] = [wasm.validate(model), draw(wasm, model), []];
      const horizon = data.u || data.v ? undefined : { reach: 3 };
      const report = (share) => shares.push(share);
      const found = wasm.estimate(model, NONE, data, { signal: true }, horizon, collector(), report);
      near([truth.length, found.x.length, data.y.length], [shape.x, shape.x, shape.y]);
      for (const values of [...found.x, ...found.variance, ...found.innovation, ...found.signal]) {
        ensure(values instanceof Float64Array && values.length === ROWS, "a trace has the wrong form");
        ensure(Number.isFinite(values[ROWS - 1]), "a trace ends without a number");
      }
      if (horizon) ensure(found.forecast.yVariance[0][2] > 0, "the forecast has no band");
      ensure(shares.at(-1) === 1, "progress did not reach 1");
      near(
        found.warnings,
        found.warningDetails.map(({ text }) => text.en),
      );
    });
  },

  every_kind_streams_saves_and_resumes(wasm, kinds) {
    forEach(kinds, (model) => {
      const { data } = draw(wasm, model);
      let stream = new wasm.WasmStream(model, {});
      const [layout, values] = [stream.layout(), []];
      for (let row = 0; row < ROWS; row++) {
        if (row === ROWS / 2) {
          const saved = JSON.stringify(wasm.saveStream(stream));
          stream.free();
          stream = wasm.resumeStream(JSON.parse(saved));
        }
        values.push(...step(stream, data, row));
      }
      values.push(...stream.finish()[0]);
      const record = run(wasm, model, data);
      const rowOf = (row) => [row, layout.map(([name]) => column(record[name].flat(), row))];
      near(
        values,
        Array.from({ length: ROWS }, (_, row) => rowOf(row)),
      );
    });
  },

  every_kind_is_diagnosed_and_studied(wasm, kinds) {
    forEach(kinds, (model) => {
      const { data, truth } = draw(wasm, model);
      const { x } = run(wasm, model, data);
      // An angle that is a whole turn off has no error.
      const turn = model.wrap?.[0];
      const wrapped = (error) => (turn ? error - turn * Math.round(error / turn) : error);
      const errors = [...x[0]].map((value, row) => wrapped(value - truth[0][row])).slice(20);
      const rms = Math.hypot(...errors) / Math.sqrt(errors.length);
      near(wasm.accuracy(model, data, truth, 20).rms[0], rms);
      ensure(wasm.diagnose(model, data, truth, {}).verdict.text.zh, "no verdict");

      const options = { runs: 2, steps: 40, seed: 1 };
      const sums = Array.from(
        { length: wasm.countMonteCarloParts(options.runs) },
        (_, part) => wasm.monteCarloPart(model, part, options, {}).sums,
      );
      near(wasm.mergeMonteCarloParts(model, sums, options).rms, wasm.monteCarlo(model, options, {}).rms);
    });
  },

  every_kind_refuses_bad_values(wasm, kinds) {
    forEach(kinds, (model) => {
      const { data } = draw(wasm, model, 5);
      const endless = data.y.map((values) => values.with(2, Number.POSITIVE_INFINITY));
      ensure(refusalOf(() => run(wasm, model, { ...data, y: endless })).path === "y", "y is not named");
      ensure(refusalOf(() => wasm.validate({ ...model, lag: () => 1 })).path === "lag", "lag is not named");
    });
  },

  // P⁻ = 2 and K = 1/2 in the first row. The gap then adds Q to P.
  a_record_by_hand(wasm) {
    const data = { y: series([4, Number.NaN]), unknown: "dt" };
    const found = run(wasm, WALK, data, { gain: true });
    near([found.x, found.variance, found.innovation, found.gain[0][0][0]], [2, 2, 1, 2, 4, Number.NaN, 0.5]);
    near(found.logLikelihood, -(Math.log(2 * Math.PI * 4) + 16 / 4) / 2);
    ensure(found.warnings.join().includes("dt"), "an unknown key passed in silence");

    const { R: _, ...rest } = WALK;
    // The text "R", and a list of one list of the number 6.
    const packed = Float64Array.of(3, 1, 82, 4, 1, 4, 1, 2, 6);
    near(wasm.estimate(rest, packed, data, {}, undefined, collector()).x, [1, 1]);
  },

  many_records_by_hand(wasm) {
    const first = [0, 2, 4, 6, 8, 10];
    const found = wasm.estimateMany(
      WALK,
      NONE,
      first.map((y) => ({ y: series([y, 0]) })),
      {},
      collector(),
    );
    near(
      found.map(({ x, variance }) => [x, variance]),
      first.map((y) => [y / 2, y / 4, 1, 1]),
    );
    const { path, text } = wasm.inRecord(7, "y", "Wrong.", "错误。");
    near([path, text.en], ["records[7].y", "In records[7]: Wrong."]);
  },

  a_stream_by_hand(wasm) {
    const stream = new wasm.WasmStream(WALK, {});
    near(stream.step(Float64Array.of(4), NONE, NONE, { matrices: { R: [[6]] } }), [0, 1, 1.5, 4, 8]);
    const { y, yVariance } = stream.forecast({ reach: 2 });
    near([y, yVariance], [1, 1, 4.5, 5.5]);

    const [sample, row] = stream.exchange();
    const numbers = () => new Float64Array(memory.buffer);
    numbers()[sample] = Number.POSITIVE_INFINITY;
    near(stream.stepInPlace(false, false, 0), -2);
    numbers()[sample] = 10;
    near([stream.stepInPlace(false, false, 0), numbers().slice(row, row + 4)], [1, 6, 10 / 9, 9, 4.5]);
    near(stream.summary().logLikelihood, -(Math.log(4 * Math.PI ** 2 * 8 * 4.5) + 2 + 18) / 2);
    near(stream.secondsPerTimeUnit(), 1);
  },

  limits_and_time_units(wasm) {
    const daily = { kind: "continuous", A: [[0]], H: [[1]], Q: [[1]], R: [[1]], timeUnit: "day" };
    near(wasm.secondsPerTimeUnit(daily), 86_400);
    wasm.checkSeriesSize("y", 10, 10);
    ensure(refusalOf(() => wasm.checkSeriesSize("y", 2e9, 2e9)).code === "limit", "no limit on rows");
    const { lag } = wasm.limits();
    wasm.validate({ ...WALK, lag });
    refusalOf(() => wasm.validate({ ...WALK, lag: lag + 1 }));
  },

  // The steady filter of WALK is x̂ ← x̂ + (y − x̂) / 2.
  a_design_by_hand(wasm) {
    const model = { kind: "wiener", F: [[1]], H: [[1]], Q: [[1]], R: [[2]] };
    const { D, variance, innovationCovariance } = wasm.design(model, {});
    near([D, variance, innovationCovariance], [1, -0.5, 1, 4]);
    near(wasm.frequencyResponse(model, { points: 2 }).gain, [1, 1 / 3]);
  },

  // For a constant with a diffuse start, the best R is the sample variance.
  a_fit_by_hand(wasm) {
    const model = { kind: "kalman", F: [[1]], H: [[1]], Q: [[0]], R: [[1]] };
    const found = wasm.fit(model, { y: series([1, 3, 5, 7, 9]) }, { free: ["R"] });
    near(JSON.parse(found.changed).R, 10, 1e-4);
    const usual = wasm.fitCandidates(model).filter(({ isUsual }) => isUsual);
    near(
      usual.map(({ name }) => name),
      ["Q", "R"],
    );
  },

  a_model_from_parts_by_hand(wasm) {
    const data = { y: series([1, 3, 5, 7, 9, 11, 13, 15, 17, 19]) };
    const { model } = wasm.identify(data, {});
    near(run(wasm, model, data).x[1][9], 2, 1e-6);
    near(
      wasm.partsOf(model).states.map(({ label }) => label.en),
      ["Level", "Slope"],
    );
    near(wasm.toMatrices(model, undefined).model.F, [1, 1, 0, 1]);
  },

  errors_by_hand(wasm) {
    const [data, truth] = [{ y: series([4, 6]) }, series([1, 2])];
    near(wasm.rmsError(data.y, truth), Math.sqrt(12.5));
    near(wasm.sensorError(WALK, data, truth), Math.sqrt(12.5));
    near(wasm.optimumAccuracy(WALK, data, truth, {}, {}), [1, Math.sqrt(2.5)]);
  },

  what_the_panels_ask(wasm) {
    const driven = { ...WALK, B: [[5]], G: [[3]] };
    const { B, Q } = wasm.plainStep(driven);
    near([B, Q], [5, 9]);
    ensure(wasm.suitsData(series([1, -1, 1, -1]), series([1, 1, 1, 1])), "fitting innovations do not suit");
    ensure(!wasm.suitsData(series([90, -90, 90, -90]), series([1, 1, 1, 1])), "huge innovations suit");
    const rough = wasm.roughModel(Float64Array.of(1, 3, 2, 5, 4), NONE, true);
    const { x, y } = wasm.validate(wasm.joinModels([rough, rough]));
    near([x, y], [4, 2]);
    // The steady innovation has the deviation 2, and half of it reaches the state.
    near(wasm.innovationsForm({ kind: "wiener", F: [[1]], H: [[1]], Q: [[1]], R: [[2]] }).gains, [2, 1, 1]);
  },

  equations_by_hand(wasm) {
    const { Q, R, x0, P0 } = WALK;
    const model = {
      kind: "nonlinear",
      states: ["x"],
      parameters: { a: 1 },
      next: ["a*x"],
      measure: ["x"],
      Q,
      R,
      x0,
      P0,
    };
    const { predicted, corrected } = wasm.viewFilter(model, { y: series([4]) }, 0);
    near([predicted.covariance, corrected.mean, corrected.covariance], [2, 2, 1], 1e-7);
    near(wasm.withDriftingParameter(model, "a").states, ["x", "a"]);
    near(
      wasm.readFormula("a*sin(x)").names.map(({ name, start }) => [name, start]),
      ["a", 0, "x", 6],
    );
  },
};

export function namesOfChecks() {
  return Object.keys(CHECKS);
}

export async function check(name, kinds) {
  // The test runner serves the module under this name, and has already started it.
  const wasm = await import("/wasm-bindgen-test");
  ({ memory } = await wasm.default());
  try {
    CHECKS[name](wasm, JSON.parse(kinds));
  } catch (error) {
    throw new Error(error.text?.en ?? error.stack);
  }
}
