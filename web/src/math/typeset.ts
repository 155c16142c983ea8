import temml from "temml";
import styles from "./equation.css?inline";

const MAX_TEX_LENGTH = 50_000;
/** With a macro, or an environment that takes a column count, a short text could ask for endless work. */
const UNBOUNDED =
  /\\(?:[gex]?def|(?:future)?let|(?:new|renew|provide)command|begin(?!\{(?:[bpvBV]?matrix|aligned|gathered|cases|array)\}))(?![a-zA-Z])/;
/** The limits bound sizes and macro expansion. */
const SAFE = { throwOnError: true, maxExpand: 2000, maxSize: [8, 80] as [number, number] };

const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);

/** Adopted sheets need no exception in a content security policy, and reach into a shadow root. */
function adoptStyles(element: Element): void {
  const root = element.getRootNode();
  if (!(root instanceof ShadowRoot || root instanceof Document)) return;
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}

/** Borders fit a matrix of any height, whatever the font. */
function drawMatrixBrackets(element: Element): void {
  for (const table of element.querySelectorAll("mtable")) {
    const { previousElementSibling: left, nextElementSibling: right } = table;
    if (left?.textContent !== "[" || right?.textContent !== "]") continue;
    left.remove();
    right.remove();
    table.classList.add("bracketed");
  }
}

let mathFontFound: boolean | undefined;

/** A mathematical font drops a subscript below the line, so measure one. A hidden element gives no answer. */
function hasMathFont(element: Element): boolean {
  if (mathFontFound !== undefined) return mathFontFound;
  const probe: Element = temml.__renderToMathMLTree("\\rule{1px}{1px}_{\\rule{1px}{1px}}").toNode();
  element.replaceChildren(probe);
  const [base, script] = Array.from(probe.querySelectorAll("mspace"), (dot) => dot.getBoundingClientRect());
  if (base?.width && script) mathFontFound = script.bottom - base.bottom > 1;
  return mathFontFound ?? false;
}

/** Browsers slant a variable by swapping in a mathematical letter, which text fonts lack: use italics. */
function adaptToTextFont(math: Element): void {
  math.classList.add("text-font");
  for (const name of math.querySelectorAll("mi:not([mathvariant])")) {
    if (/^\p{L}$/u.test(name.textContent)) name.classList.add("variable");
    if (/^[acegm-su-z]$/.test(name.textContent)) name.classList.add("short");
  }
}

/** A box that scrolls must be reachable by keyboard. Gives the function that stops watching. */
function focusWhileScrolling(element: HTMLElement): () => void {
  const observer = new ResizeObserver(() => {
    if (element.scrollWidth > element.clientWidth) element.tabIndex = 0;
    else element.removeAttribute("tabindex");
  });
  observer.observe(element);
  return () => observer.disconnect();
}

/** Fills the element with MathML, built node by node: no text is ever parsed as markup. */
export function typeset(
  element: HTMLElement,
  tex: string,
  block: boolean,
  hasClasses = false,
): (() => void) | undefined {
  adoptStyles(element);
  element.style.removeProperty("visibility");
  try {
    if (tex.length > MAX_TEX_LENGTH || UNBOUNDED.test(tex)) throw new RangeError("too costly to typeset");
    // What is not trusted is refused: links, images, styles and classes.
    // Temml's own `render` refuses host pages in quirks mode, and drops <math> around wrapped lines.
    const tree = temml.__renderToMathMLTree(tex, {
      ...SAFE,
      trust: ({ command }) => hasClasses && command === "\\class",
      wrap: block ? "tex" : "none",
    });
    const math: Element = tree.toNode();
    if (block) math.setAttribute("displaystyle", "true");
    if (!hasMathFont(element)) adaptToTextFont(math);
    drawMatrixBrackets(math);
    element.replaceChildren(math);
  } catch {
    element.textContent = tex;
  }
  return block ? focusWhileScrolling(element) : undefined;
}
