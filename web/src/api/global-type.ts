/** An instance of a global class of the user's runtime. Naming it outright fails in a project whose types lack it. */
export type Global<Name extends string> =
  typeof globalThis extends Record<Name, { prototype: infer Instance }> ? Instance : never;
