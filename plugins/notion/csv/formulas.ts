// A spreadsheet runs a cell that starts with one of these. An apostrophe in front keeps it text, and is itself guarded
// where it could be taken for that, so that reading gives back exactly what was written.
const LIKE_A_FORMULA = /^'*(?:[\t\r\n]| *[=+\-@＝＋－＠])/;

export function guardFormula(text: string): string {
  return LIKE_A_FORMULA.test(text) ? `'${text}` : text;
}

/** Also reads `="007"`, by which exports keep a spreadsheet from dropping zeros. */
export function unguardFormula(cell: string): string {
  if (cell.startsWith("'") && LIKE_A_FORMULA.test(cell)) return cell.slice(1);
  return /^="([^"]*)"$/.exec(cell)?.[1] ?? cell;
}
