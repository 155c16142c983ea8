export const LANGUAGES = ["en", "zh"] as const;
export type Language = (typeof LANGUAGES)[number];

/** One text in every language. `{name}` marks a value to fill in. */
export type Words = Readonly<Record<Language, string>>;

/** A user's own text has one form for all languages. */
export type Label = Words | string;

export type Values = Readonly<Record<string, Label | number>>;

/** The text in one language, with its values filled in. */
export function say(label: Label, language: Language, values: Values = {}): string {
  const template = typeof label === "string" ? label : label[language];
  return template.replace(/\{(\w+)\}/g, (mark, name: string) => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value === undefined) return mark;
    return typeof value === "object" ? value[language] : String(value);
  });
}

/** The text in every language, with its values filled in. */
export function fill(words: Words, values: Values): Words {
  return { en: say(words, "en", values), zh: say(words, "zh", values) };
}
