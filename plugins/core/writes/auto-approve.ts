import { covers } from "../text/patterns.ts";

/** The pattern behind the `!` of an exception. */
export function exceptionIn(rule: string): string | undefined {
  return /^\s*[!！](.*)/.exec(rule)?.[1];
}

export function isExcepted(autoApprove: string[], tool: string): boolean {
  return autoApprove.flatMap((rule) => exceptionIn(rule) ?? []).some((pattern) => covers(pattern, tool));
}

/** The `autoApprove` entry that lets the tool run unasked. An exception wins wherever it stands. */
export function approvingRule(autoApprove: string[], tool: string): string | undefined {
  return isExcepted(autoApprove, tool) ? undefined : autoApprove.find((pattern) => covers(pattern, tool));
}
