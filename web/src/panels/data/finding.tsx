import type { JSX } from "preact";
import type { Contender, Identification, StructuralModel } from "../../api/index.ts";
import { Notice } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { dataWords as words } from "../../locales/data.ts";

/** Structures that are closer than this in log-likelihood explain the data equally well. */
const TIE = 2;

interface FindingsProps extends LabProps {
  found: Identification;
  onChoose: (model: StructuralModel) => void;
}

/** What `identify` chose and why, and the runners-up, each of which can take its place. */
export function Findings({ lab, found, onChoose }: FindingsProps): JSX.Element {
  const { model } = lab.scenario.value;
  const runnerUp = found.findings.flatMap(({ candidates }) => candidates).find((own) => own.model === model);
  const standing = ({ behind }: Contender, place: number): string =>
    lab.t(place === 0 ? words.chosen : behind < TIE ? words.tied : words.behind, {
      behind: behind.toFixed(1),
    });
  return (
    <div class="data-findings">
      {found.findings.map(({ channels, summary, reasons, candidates }) => (
        <div key={String(channels)}>
          <p>
            <strong>{lab.t(summary)}</strong>
          </p>
          <details>
            <summary>{lab.t(candidates.length > 1 ? words.whyAndOthers : words.why)}</summary>
            <div class="columns">
              <ul>
                {reasons.map((reason) => (
                  <li key={reason.en}>{lab.t(reason)}</li>
                ))}
              </ul>
              {candidates.length > 1 && (
                <div class="data-contenders">
                  {candidates.map((candidate, place) => {
                    // The chosen model's forecast is averaged with its close rivals'.
                    const own = place === 0 ? found.model : candidate.model;
                    return (
                      <button
                        key={place}
                        type="button"
                        aria-pressed={own === model}
                        onClick={() => onChoose(own)}
                      >
                        <span>{lab.t(candidate.name)}</span>
                        <span class="small">{standing(candidate, place)}</span>
                      </button>
                    );
                  })}
                  <p class="muted small">{lab.t(words.behindAbout)}</p>
                </div>
              )}
            </div>
          </details>
        </div>
      ))}
      {model !== found.model && (
        <Notice>
          <div class="row">
            {runnerUp ? lab.t(words.showsRunnerUp, { name: runnerUp.name }) : lab.t(words.changedSince)}
            <button type="button" onClick={() => onChoose(found.model)}>
              {lab.t(words.backToChosen)}
            </button>
          </div>
        </Notice>
      )}
      {found.warningDetails.map(({ text }) => (
        <Notice key={text.en} tone="warn">
          {lab.t(text)}
        </Notice>
      ))}
    </div>
  );
}
