import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Notice, Progress } from "../../controls/index.ts";
import { labWords } from "../../locales/lab.ts";
import type { LabProps } from "../types.ts";

/** Work that ends sooner than this shows no progress bar, which would only flicker. */
const PATIENCE_MS = 250;
const MOST_WARNINGS = 6;

function Working({ lab }: LabProps): JSX.Element | null {
  const [slow, setSlow] = useState(false);
  // Runs that keep arriving while a slider moves are no long wait.
  useEffect(() => {
    const timer = setTimeout(() => setSlow(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [lab.run.value?.estimate]);
  if (!slow) return null;
  return (
    <div class="working">
      <Progress lab={lab} fraction={lab.progress.value} onCancel={lab.cancel} />
    </div>
  );
}

/** Progress, the refusal of the present scenario, and the warnings of the run that is drawn. */
export function Status({ lab }: LabProps): JSX.Element {
  const refusal = lab.refusal.value;
  const run = lab.run.value;
  const warnings = [...new Set(run?.warnings.map(({ text }) => lab.t(text)))].slice(0, MOST_WARNINGS);
  return (
    <div class="status">
      {lab.progress.value !== undefined && <Working lab={lab} />}
      {refusal && (
        <Notice tone={refusal.code === "missing" ? "info" : "bad"}>
          {lab.t(refusal.text)} {run && lab.t(labWords.lastGood)}
        </Notice>
      )}
      {lab.cancelled.value && (
        <Notice>
          <div class="row">
            {lab.t(labWords.cancelled)} {run && lab.t(labWords.lastGood)}
            <button type="button" onClick={lab.resume}>
              {lab.t(labWords.runAgain)}
            </button>
          </div>
        </Notice>
      )}
      {warnings.length > 0 && (
        <Notice tone="warn">
          {warnings.map((text) => (
            <p key={text}>{text}</p>
          ))}
        </Notice>
      )}
    </div>
  );
}
