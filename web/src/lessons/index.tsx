import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Notice } from "../controls/index.ts";
import { Lazy, type Loader } from "../controls/lazy.tsx";
import type { LabProps } from "../lab/types.ts";
import type { Words } from "../locales/words.ts";
import { loadLesson, presentPlace } from "./catalog.ts";
import styles from "./lessons.css?inline";
import { Player } from "./player.tsx";
import { whyNotOpened } from "./report.ts";
import type { Lesson } from "./schema.ts";

const loadContents: Loader<LabProps> = () => import("./contents.tsx");

type Loaded = { source: unknown; lesson?: Lesson; fault?: Words };

/** Undefined while the lesson of this source is on its way. */
function useLesson(source: unknown): Loaded | undefined {
  const [loaded, setLoaded] = useState<Loaded>();
  // A step of a lecturer's lesson carries the lesson that is already loaded.
  const known = loaded !== undefined && (loaded.source === source || loaded.lesson === source);
  useEffect(() => {
    if (source === undefined || known) return;
    let wanted = true;
    loadLesson(source).then(
      (lesson) => wanted && setLoaded({ source, lesson }),
      (error) => wanted && setLoaded({ source, fault: whyNotOpened(error) }),
    );
    return () => {
      wanted = false;
    };
  }, [source]);
  return known ? loaded : undefined;
}

/** The list of lessons when it is open, and otherwise the present step. */
export default function Lessons({ lab }: LabProps): JSX.Element {
  lab.addStyles(styles);
  const marked = lab.scenario.value.lesson;
  const file = marked?.file;
  const place = marked && file === undefined ? presentPlace(marked.id, marked.step) : marked;
  const listing = lab.isOpen("lessons");
  const loaded = useLesson(file ?? place?.id);

  // After a click in here turns the page, keyboard and screen reader go on from the new heading.
  const card = useRef<HTMLDivElement>(null);
  const turning = useRef(false);
  useLayoutEffect(() => {
    const heading = card.current?.querySelector("h2");
    if (!turning.current || !heading) return;
    turning.current = false;
    heading.focus();
    const head = card.current?.querySelector<HTMLElement>(".lesson-head") ?? heading;
    import("../lab/in-sight.ts").then(({ bringInSight }) => bringInSight(lab.root, head), reportError);
  }, [listing, loaded?.lesson, place?.step]);
  const noteTurn = ({ target }: Event): void => {
    turning.current = target instanceof Element && target.closest("[data-turns-page]") !== null;
  };

  return (
    <div ref={card} onClickCapture={noteTurn}>
      {listing && <Lazy lab={lab} load={loadContents} props={{ lab }} />}
      {!listing && loaded?.fault && <Notice tone="bad">{lab.t(loaded.fault)}</Notice>}
      {!listing && place && loaded?.lesson && (
        <Player lab={lab} lesson={loaded.lesson} wanted={place.step} carried={file !== undefined} />
      )}
    </div>
  );
}
