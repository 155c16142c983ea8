import fc from "fast-check";

const PIECES = [
  ...",;\t \n\r\"'.#-+eE0/:[](){}*=\\%\0−，年\ufeff",
  ...["1,234", "1.234", "NA", "1e999", "sep=;", "Total", "31/01/24", "2024-02-30", "12:30", "eye(", "null"],
];

/** The text with a few pieces cut out, put in or repeated. */
export function damaged(texts: fc.Arbitrary<string>, pieces = PIECES) {
  const piece = fc.tuple(fc.constantFrom("", ...pieces), fc.constantFrom(1, 1, 1, 1, 1, 1, 2, 3000));
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(2), piece);
  return fc.tuple(texts, fc.array(edit, { minLength: 1, maxLength: 2 })).map(([text, edits]) =>
    edits.reduce((result, [place, cut, [insert, times]]) => {
      const at = place % (result.length + 1);
      return result.slice(0, at) + insert.repeat(times) + result.slice(at + cut);
    }, text),
  );
}
