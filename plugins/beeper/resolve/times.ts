import { describeTime, gap, instantOf, parseMoment } from "../../core/index.ts";
import type { BeeperContext } from "../settings.ts";

/** The instant at which something is to happen. `verb` completes "Ask when to …". A day alone means 09:00. */
export async function resolveComingTime(
  context: BeeperContext,
  typed: string | undefined,
  { argument, verb }: { argument: string; verb: string },
): Promise<number> {
  const { timeZone, clock } = context;
  const question = `Ask when to ${verb}: a day and time after ${describeTime(clock.now(), timeZone)}.`;
  if (typed === undefined) throw gap(argument, "missing_arguments", question);
  const instant = instantOf(await parseMoment(typed, { argument, prefer: "future", oneDay: true }, context), timeZone);
  if (instant > clock.now()) return instant;
  throw gap(argument, "invalid_date", `${describeTime(instant, timeZone)} has passed. ${question}`);
}
