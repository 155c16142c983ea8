/** A model as JSON with one field a line, so that a matrix stays in one piece. */
export function modelText(model: object): string {
  const fields = Object.entries(model).filter(([, value]) => value !== undefined);
  const lines = fields.map(([name, value]) => `  ${JSON.stringify(name)}: ${JSON.stringify(value)}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}
