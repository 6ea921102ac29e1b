import { invalidInput, parseBounds, parseMoment, type Period } from "../../core/index.ts";
import { isoTime } from "../format/chats.ts";
import type { BeeperContext } from "../settings.ts";

/** The dates of a call, under Beeper's names and under those that every service takes. */
export interface DateArguments {
  dateAfter?: string;
  dateBefore?: string;
  lastActivityAfter?: string;
  lastActivityBefore?: string;
  since?: string;
  until?: string;
}

function givenOf(
  args: DateArguments,
  ...names: (keyof DateArguments)[]
): { argument: string; typed: string | undefined } {
  const [name, another] = names.filter((each) => args[each] !== undefined);
  if (another) throw invalidInput(`${name} and ${another} set the same end of the period. Give only one.`);
  return { argument: name ?? "", typed: name && args[name] };
}

/** "After" a day includes that day, but "after" a time leaves that instant out. "Before" leaves out either. */
export async function resolvePeriod(context: BeeperContext, args: DateArguments): Promise<Period> {
  const start = givenOf(args, "dateAfter", "lastActivityAfter", "since");
  const end = givenOf(args, "dateBefore", "lastActivityBefore", "until");
  const { since, until } = await parseBounds([start, { ...end, isExclusive: end.argument !== "until" }], context);
  if (since === undefined || start.typed === undefined || start.argument === "since") return { since, until };
  // Words such as "last 7 days" start a period, but name no moment.
  const moment = await parseMoment(start.typed, { ...start, prefer: "past" }, context).catch(() => undefined);
  return { since: moment?.precision === "time" ? since + 1 : since, until };
}

/** Both of Beeper's bounds are exclusive. */
export function boundsOf({ since, until }: Period): [after: string | undefined, before: string | undefined] {
  return [isoTime(since === undefined ? undefined : since - 1), isoTime(until)];
}
