/** Whether a pattern (`quire_*`, `*`, a whole name) covers the tool. */
export function covers(pattern: string, tool: string): boolean {
  const parts = pattern.trim().toLowerCase().split(/\*+/);
  return new RegExp(`^${parts.map((part) => RegExp.escape(part)).join(".*")}$`).test(tool);
}

/** The pattern behind the `!` of an exception. */
export function exceptionIn(rule: string): string | undefined {
  return /^\s*[!！](.*)/.exec(rule)?.[1];
}

/** The `autoApprove` entry that lets the tool run unasked. An exception wins wherever it stands. */
export function approvingRule(autoApprove: string[], tool: string): string | undefined {
  const exceptions = autoApprove.flatMap((rule) => exceptionIn(rule) ?? []);
  if (exceptions.some((pattern) => covers(pattern, tool))) return undefined;
  return autoApprove.find((pattern) => covers(pattern, tool));
}
