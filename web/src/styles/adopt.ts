/** Parsed once, and shared by all the labs on a page. */
const sheets = new Map<string, CSSStyleSheet>();

/** Adds a constructed style sheet, which a content security policy does not count as inline style. */
export function adoptStyles(root: ShadowRoot, css: string): void {
  let sheet = sheets.get(css);
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    sheets.set(css, sheet);
  }
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}
