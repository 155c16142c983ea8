import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { type Estimate, FilterlabError, rmsError } from "../api/index.ts";
import { formatNumber, Notice, Progress, Scroll } from "../controls/index.ts";
import { drawnInnovations, drawnState, drawnTruth } from "../lab/stage/drawn.ts";
import { NOTHING, shownChannels, truthTrace } from "../lab/stage/series.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { labWords } from "../locales/lab.ts";
import { methodWords as words } from "../locales/methods.ts";
import type { Words } from "../locales/words.ts";
import { useTask, type Work } from "../panels/diagnostics/task.ts";
import { TimePlot } from "../plots/index.ts";
import { fieldsOf, fieldsOfForm } from "../scenario/fields.ts";
import { quantity, withUnit } from "../scenario/labels.ts";
import { setAt } from "../scenario/paths.ts";
import { dataFor, type Run } from "../scenario/run.ts";
import { callInWorker } from "../worker/pool.ts";

/** Dashes are left to the truth. */
const MARKS = ["dash-dot", "dotted", "line"] as const;

interface Entrant {
  label: Words;
  /** A method that refuses the model leaves the others to race. */
  outcome: Estimate | FilterlabError;
}

interface Race {
  run: Run;
  entrants: Entrant[];
}

function raceOf(run: Run): Work<Race> {
  const { model } = run.scenario;
  const methods = fieldsOfForm(model, "method")[0]?.choices ?? [];
  return async (options) => {
    const entrants = methods.map(async ({ value, label }): Promise<Entrant> => {
      const own = fieldsOf(model)
        .filter(({ onlyFor }) => onlyFor && onlyFor !== value)
        .reduce((rest, { path }) => setAt(rest, path, undefined), setAt(model, "method", value));
      const outcome = await callInWorker("estimate", [own, dataFor(own, run.data), {}], options).catch(
        (error) => {
          if (error instanceof FilterlabError) return error;
          throw error;
        },
      );
      return { label, outcome };
    });
    return { run, entrants: await Promise.all(entrants) };
  };
}

/** With a truth: the error made and the error claimed. Without one, how well the data were foreseen. */
function scoresOf(lab: Lab, run: Run, estimate: Estimate): (number | undefined)[] {
  const { state, channel } = shownChannels(lab.view.value, run);
  const truth = drawnTruth({ ...run, estimate }, state);
  const rms = (values?: Float64Array, from?: Float64Array): number | undefined =>
    values && rmsError([values], [from ?? new Float64Array(values.length)])[0];
  return truth
    ? [rms(drawnState(estimate, state), truth), rms(estimate.variance[state]?.map(Math.sqrt))]
    : [rms(drawnInnovations(estimate, channel)), estimate.logLikelihood ?? undefined];
}

function Results({ lab, run, entrants }: LabProps & Race): JSX.Element {
  const { state, channel } = shownChannels(lab.view.value, run);
  const truth = drawnTruth(run, state);
  const headings = truth ? [words.rmsError, words.claimed] : [words.rmsInnovation, words.logLikelihood];
  const traces = entrants.flatMap(({ label, outcome }, index) =>
    outcome instanceof FilterlabError
      ? []
      : [{ label, values: drawnState(outcome, state) ?? NOTHING, color: index, mark: MARKS[index] }],
  );
  const remarks = entrants.flatMap(({ label, outcome }) =>
    (outcome instanceof FilterlabError ? [outcome] : outcome.warningDetails).map(({ text }) =>
      lab.t(labWords.labelled, { label, text }),
    ),
  );
  const title = withUnit(quantity(run.scenario, "x", state));
  return (
    <>
      <p class="muted">{lab.t(truth ? words.raceAbout : words.raceAboutData)}</p>
      <Scroll label={lab.t(words.method)}>
        <table>
          <thead>
            <tr>
              <th scope="col">{lab.t(truth ? title : withUnit(quantity(run.scenario, "y", channel)))}</th>
              {headings.map((heading) => (
                <th key={heading.en} scope="col" class="num">
                  {lab.t(heading)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {entrants.map(({ label, outcome }) => {
              const scores = outcome instanceof FilterlabError ? [] : scoresOf(lab, run, outcome);
              return (
                <tr key={label.en}>
                  <th scope="row">{lab.t(label)}</th>
                  {headings.map(({ en }, column) => (
                    <td key={en} class="num">
                      {formatNumber(scores[column], truth ? 3 : 5)}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </Scroll>
      <TimePlot
        lab={lab}
        title={title}
        height={240}
        traces={truth ? [truthTrace(truth), ...traces] : traces}
      />
      {remarks.length > 0 && (
        <Notice tone="warn">
          {remarks.map((text) => (
            <p key={text}>{text}</p>
          ))}
        </Notice>
      )}
    </>
  );
}

/** Every method of the model on the same data. It runs again at each edit, so it is never out of date. */
export default function RacePanel({ lab }: LabProps): JSX.Element {
  const run = lab.run.value;
  const task = useTask<Race>();
  useEffect(() => run && task.start(raceOf(run)), [run?.estimate]);
  return (
    <div class="stack" aria-busy={task.busy}>
      {task.fraction !== undefined && <Progress lab={lab} fraction={task.fraction} onCancel={task.cancel} />}
      {task.failure && <Notice tone="bad">{lab.t(task.failure)}</Notice>}
      {task.cancelled ? (
        <Notice>{lab.t(labWords.cancelled)}</Notice>
      ) : (
        task.result && <Results lab={lab} {...task.result} />
      )}
      {task.busy && !task.result && <p class="muted loading">{lab.t(labWords.working)}</p>}
    </div>
  );
}
