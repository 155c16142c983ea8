/** Reading and writing by dotted path, such as `"model.R.0.0"`. Paths may come from a link. */

function child(parent: unknown, key: string): unknown {
  if (typeof parent !== "object" || parent === null || !Object.hasOwn(parent, key)) return undefined;
  return (parent as Record<string, unknown>)[key];
}

export function getAt(root: unknown, path: string): unknown {
  return path.split(".").reduce(child, root);
}

function replaced(parent: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const next = replaced(child(parent, key), rest, value);
  if (Array.isArray(parent)) return parent.map((item, index) => (String(index) === key ? next : item));
  if (parent !== undefined && typeof parent !== "object") return parent;
  const copy: Record<string, unknown> = { ...parent, [key]: next };
  if (next === undefined) delete copy[key];
  return copy;
}

/**
 * A copy with one value replaced, sharing all that did not change. `undefined` removes a field.
 * Missing objects on the way are made; a list never grows.
 */
export function setAt<Root>(root: Root, path: string, value: unknown): Root {
  return replaced(root, path.split("."), value) as Root;
}
