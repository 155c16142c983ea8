import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { Notice } from "../controls/index.ts";
import { runInWorker } from "../lab/run-in-worker.ts";
import { asRefusal } from "../lab/runner.ts";
import { challengeWords as words } from "../locales/course.ts";
import type { Words } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";
import { Phrase, type Voice } from "./rich-text.tsx";
import type { Challenge } from "./schema.ts";
import { entryOf, RECORDS, type Score, scoreOf } from "./score.ts";

export interface ChallengeProps {
  challenge: Challenge;
  voice: Voice;
  /** The scenario as the step sets it up. */
  start: () => Promise<Scenario>;
  onPass: () => void;
}

/** `model` is the one that was scored. With neither score nor fault, the scoring is under way. */
type Attempt = { model: Scenario["model"]; score?: Score; fault?: Words };

const percent = (share: number): number => Math.round(100 * share);

/** A challenge's goal, and the score of the sliders as they stand. */
export default function ChallengeBox({ challenge, voice, start, onPass }: ChallengeProps): JSX.Element {
  const { lab } = voice;
  const [attempt, setAttempt] = useState<Attempt>();
  const control = useMemo(() => new AbortController(), []);
  useEffect(() => () => control.abort(), []);
  const isScoring = attempt !== undefined && !attempt.score && !attempt.fault;

  async function submit(): Promise<void> {
    if (isScoring) return;
    const present = lab.scenario.peek();
    const { model } = present;
    const watch = { signal: control.signal, onProgress: () => {} };
    setAttempt({ model });
    try {
      const step = await start();
      const score = await scoreOf(challenge, step, entryOf(step, present), (scenario) =>
        runInWorker(scenario, undefined, undefined, watch),
      );
      setAttempt({ model, score });
      if (score.passed) onPass();
    } catch (error) {
      setAttempt({ model, fault: asRefusal(error).text });
    }
  }

  const { score, fault } = attempt?.model === lab.scenario.value.model ? attempt : ({} as Partial<Attempt>);
  const { within, coverage, hint } = challenge;
  return (
    <div class="lesson-question lesson-challenge">
      <p>
        <strong>
          {lab.t(words.goal, { within: percent(within) })}{" "}
          {coverage && lab.t(words.bandGoal, { least: percent(coverage[0]), most: percent(coverage[1]) })}
        </strong>
      </p>
      <p class="muted small">{lab.t(words.rules, { records: RECORDS })}</p>
      <button type="button" class="primary" aria-disabled={isScoring} onClick={submit}>
        {lab.t(isScoring ? words.scoring : words.score)}
      </button>
      <div role="status">
        {score && (
          <p class={`lesson-feedback ${score.passed ? "right" : "wrong"}`}>
            <strong>{lab.t(score.passed ? words.passed : words.notYet)}</strong>{" "}
            {lab.t(words.ratio, { ratio: score.ratio.toFixed(2) })}{" "}
            {coverage && lab.t(words.coverage, { share: percent(score.coverage) })}
          </p>
        )}
      </div>
      {fault && <Notice tone="bad">{lab.t(fault)}</Notice>}
      {hint && (
        <details>
          <summary>{lab.t(words.hint)}</summary>
          <Phrase text={hint} voice={voice} />
        </details>
      )}
    </div>
  );
}
