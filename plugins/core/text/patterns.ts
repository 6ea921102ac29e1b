/** Whether a pattern (`quire_*`, `*`, a whole name) covers the tool. */
export function covers(pattern: string, tool: string): boolean {
  const parts = pattern.trim().toLowerCase().split(/\*+/);
  return new RegExp(`^${parts.map((part) => RegExp.escape(part)).join(".*")}$`).test(tool);
}
