import { type ComponentType, h, type JSX } from "preact";
import { useErrorBoundary, useLayoutEffect, useState } from "preact/hooks";
import { labWords } from "../locales/lab.ts";
import { Notice } from "./feedback.tsx";
import type { ControlHostProps } from "./host.ts";

export type Loader<Props> = () => Promise<{ default: ComponentType<Props> }>;

/** What has been loaded shows at once the next time. */
const loaded = new WeakMap<object, unknown>();

interface LazyProps<Props> extends ControlHostProps {
  /** The same function at every render. */
  load: Loader<Props>;
  props: Props;
}

/** A component that is fetched when first shown. If it fails, the rest of the lab carries on. */
export function Lazy<Props extends object>({ lab, load, props }: LazyProps<Props>): JSX.Element {
  const [failed, setFailed] = useState(false);
  const [, setArrived] = useState<object>();
  const [error, resetError] = useErrorBoundary(reportError);
  const component = loaded.get(load) as ComponentType<Props> | undefined;

  useLayoutEffect(() => {
    if (component || failed) return;
    load().then(
      (module) => {
        loaded.set(load, module.default);
        setArrived(module);
      },
      () => setFailed(true),
    );
  }, [load, failed]);

  if (failed || error) {
    const retry = (): void => {
      setFailed(false);
      resetError();
    };
    return (
      <Notice tone="bad">
        <div class="row">
          {failed ? lab.t(labWords.loadFailed) : lab.t(labWords.failed, { reason: String(error) })}
          <button type="button" onClick={retry}>
            {lab.t(labWords.retry)}
          </button>
        </div>
      </Notice>
    );
  }
  return component ? h(component, props) : <p class="muted loading">{lab.t(labWords.loading)}</p>;
}
