import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { Notice, Toggle } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { shareWords as words } from "../locales/share.ts";
import { embedRecording, type Work } from "../scenario/file.ts";
import { LARGEST_UNPACKED_BYTES, packScenario, SAFE_LINK_LENGTH } from "../scenario/link.ts";
import type { Scenario } from "../scenario/schema.ts";
import { CopyField } from "./copy-field.tsx";
import { EmbedSection } from "./embed-section.tsx";
import { ExportSection } from "./export-section.tsx";
import { FileSection, saveWork } from "./file-section.tsx";
import css from "./share.css?inline";
import { IS_OFFLINE, siteFile } from "./site.ts";
import { linkTo } from "./snippets.ts";
import { isAsTaught, withoutLesson, withoutPanels } from "./trim.ts";

/** More values than this fit in no link or snippet, so they are not even packed. */
const MOST_INLINE_VALUES = 20_000;

/** A scenario as others will get it, and its fragment. Both are absent where they would be too large. */
export interface Shared {
  scenario?: Scenario;
  fragment?: string;
}

export default function SharePanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(css);
  const scenario = lab.scenario.value;
  const recording = scenario.source.kind === "file" ? lab.recording.value : undefined;
  // Consent is to one recording, and does not pass on to the next file.
  const [consented, setConsented] = useState<unknown>();
  const withData = recording !== undefined && consented === recording;
  const isTaught = useIsAsTaught(scenario);
  const [wantsLesson, setWantsLesson] = useState<boolean>();
  const withLesson = wantsLesson ?? isTaught;
  const work = useMemo(
    () => ({
      scenario: withoutPanels(withLesson ? scenario : withoutLesson(scenario)),
      recording: withData ? recording : undefined,
    }),
    [scenario, recording, withData, withLesson],
  );
  const packed = useShared(work);
  const shared = withLesson === undefined ? undefined : packed;
  const appearance = { theme: "auto", hidden: lab.hiddenByHost.value } as const;
  const link = shared?.fragment ? linkTo(siteFile("index.html"), shared.fragment, appearance) : "";
  const isTooLong = shared !== undefined && (link === "" || link.length > SAFE_LINK_LENGTH);

  return (
    <div class="share stack">
      {recording && scenario.source.kind === "file" && (
        <div class="stack">
          <Toggle
            label={lab.t(words.includeData, { name: scenario.source.name })}
            checked={withData}
            onChange={(checked) => setConsented(checked ? recording : undefined)}
          />
          <p class="muted small">{lab.t(withData ? words.dataIncluded : words.dataLeftOut)}</p>
        </div>
      )}
      {scenario.lesson && (
        <Toggle label={lab.t(words.includeLesson)} checked={withLesson === true} onChange={setWantsLesson} />
      )}
      <div class="columns">
        <section class="stack">
          <h3>{lab.t(words.link)}</h3>
          <p class="muted small">{lab.t(IS_OFFLINE ? words.linkOffline : words.linkAbout)}</p>
          {isTooLong ? (
            <>
              <Notice tone="warn">{lab.t(words.tooLong)}</Notice>
              <div class="row">
                <button type="button" class="primary" onClick={() => saveWork(work)}>
                  {lab.t(words.saveInstead)}
                </button>
              </div>
            </>
          ) : (
            <CopyField lab={lab} label={words.linkField} action={words.copyLink} text={link} rows={3} />
          )}
        </section>
        <EmbedSection lab={lab} shared={shared} />
        <FileSection lab={lab} work={work} />
        <ExportSection lab={lab} />
      </div>
    </div>
  );
}

/** Undefined until that is known. */
function useIsAsTaught(scenario: Scenario): boolean | undefined {
  const [known, setKnown] = useState<{ scenario: Scenario; isTaught: boolean }>();
  useEffect(() => {
    let isCurrent = true;
    void isAsTaught(scenario).then((isTaught) => isCurrent && setKnown({ scenario, isTaught }));
    return () => {
      isCurrent = false;
    };
  }, [scenario]);
  return scenario.lesson ? (known?.scenario === scenario ? known.isTaught : undefined) : false;
}

/** Undefined while the work is being packed, so that a link to older work is never offered. */
function useShared(work: Work): Shared | undefined {
  const [packed, setPacked] = useState<{ work: Work; shared: Shared }>();
  useEffect(() => {
    let isCurrent = true;
    void pack(work).then((shared) => isCurrent && setPacked({ work, shared }));
    return () => {
      isCurrent = false;
    };
  }, [work]);
  return packed?.work === work ? packed.shared : undefined;
}

async function pack(work: Work): Promise<Shared> {
  const channels = [
    ...(work.recording?.y ?? []),
    ...(work.recording?.input ?? []),
    ...(work.recording?.sd ?? []),
  ];
  if (channels.reduce((count, channel) => count + channel.length, 0) > MOST_INLINE_VALUES) return {};
  const scenario = embedRecording(work);
  if (new Blob([JSON.stringify(scenario)]).size > LARGEST_UNPACKED_BYTES) return {};
  return { scenario, fragment: await packScenario(scenario) };
}
