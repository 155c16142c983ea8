import assert from "node:assert/strict";
import { test } from "node:test";
import { parseMatrix } from "../../web/src/data/matrix-text.ts";

const SPELLINGS = [
  "[1 -2.5; 0.003 4000]",
  "F = [1, -2.5; 3e-3, 4e3];",
  "[1 -2.5 % position\n 0.003 ...\n 4000]",
  "[1 0.003; -2.5 4000]'",
  "[1 −5/2; .003 4000.]",
  "ans =\n\n   1.0e+03 *\n\n    0.001   -0.0025\n    0.000003    4.0000\n",
  "[[1, -2.5], [0.003, 4000]]",
  '"F": [\n\t[1, -2.5],\n\t[0.003, 4000]\n],',
  "np.array([[1., -2.5],\n          [3e-3, 4e+03]], dtype=np.float64)",
  "array([[1, 0.003], [-2.5, 4000]]).T",
  "np.matrix('1 -2.5; 0.003 4000')",
  "[[ 1.0e+00 -2.5e+00]\n [ 3.0e-03  4.0e+03]]",
  "1\t-2.5\r\n0.003\t4,000\r\n",
  "1\t-2,5\n0,003\t4.000\n",
  "1,-2.5\n0.003,4000",
  "［1，-2.5；0.003，4000］",
];

for (const text of SPELLINGS) {
  test(`reads the matrix ${JSON.stringify(text)}`, () => {
    assert.deepEqual(parseMatrix(text).map(String), ["1,-2.5", "0.003,4000"]);
  });
}

test("reads scalars, lists and the usual constructors", () => {
  const rows = (text) => parseMatrix(text).join(";");
  assert.equal(rows("7"), "7");
  assert.equal(rows("[1,2,3]"), "1,2,3");
  assert.equal(rows("1\n2\n"), "1;2");
  assert.equal(rows("0.5 * eye(2)"), "0.5,0;0,0.5");
  assert.equal(rows("np.eye(2)*3"), "3,0;0,3");
  assert.equal(rows("np.diag([1, 2])"), "1,0;0,2");
  assert.equal(rows("np.zeros((1, 2))"), "0,0");
  assert.equal(rows("ones(2,1)"), "1;1");
});

for (const [text, message] of [
  ["", /no matrix/],
  ["[1 2; 3]", /Row 2 .* 1 entries/],
  ["[1 dt; 0 1]", /Row 1, column 2 .*“dt”/],
  ["[1 - 2]", /“-”/],
  ["[1,,2]", /column 2/],
  ["[1 NaN]", /“NaN”/],
  ["[1/0]", /not a finite/],
  ["[[1, 2], [3, 4]", /brackets/],
  ["[[[1]]]", /brackets/],
  ["[[1 2 ... 9]]", /“...”/],
  ["1,5 2,5", /decimal commas/],
  ["1,5\n2,5", /decimal commas/],
  ["1,234\t2", /thousands/],
  ["1\t\n2\t3", /column 2/],
  ["eye(1e9)", /256/],
]) {
  test(`refuses the matrix ${JSON.stringify(text)}`, () => {
    assert.throws(() => parseMatrix(text), { name: "FilterlabError", path: "matrix", message });
  });
}
