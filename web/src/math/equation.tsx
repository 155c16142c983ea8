import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

type Typesetter = typeof import("./typeset.ts");

let loaded: Typesetter | undefined;

export interface EquationProps {
  tex: string;
  /** Sets the equation on lines of its own, which wrap at `=` and scroll if still too wide. */
  block?: boolean;
  /** Allows `\class`, for TeX that the lab has written itself. */
  hasClasses?: boolean;
}

/** Typeset TeX. Until the typesetter arrives, and where the TeX is faulty, the source shows as text. */
export function Equation({ tex, block = false, hasClasses }: EquationProps): JSX.Element {
  const host = useRef<HTMLSpanElement>(null);
  const [typesetter, setTypesetter] = useState(loaded);

  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return;
    if (typesetter) return typesetter.typeset(element, tex, block, hasClasses);
    element.style.visibility = "hidden";
    element.textContent = tex;
    import("./typeset.ts").then(
      (module) => {
        loaded = module;
        setTypesetter(module);
      },
      () => element.style.removeProperty("visibility"),
    );
  }, [typesetter, tex, block]);

  return <span ref={host} class={block ? "equation equation-block" : "equation"} />;
}
