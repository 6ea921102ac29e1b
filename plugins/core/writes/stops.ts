// `/errands stop` reaches the calls that are under way through memory, so that it works on a full disk too.
import { sharedByCopies } from "../basics/shared.ts";

export interface CallUnderWay {
  isStopped: boolean;
  stepsLeft: number;
}

const underWay = sharedByCopies("callsUnderWay", () => new Map<CallUnderWay, string>());

/** `owner` names the installation. */
export async function whileUnderWay<Result>(
  owner: string,
  work: (call: CallUnderWay) => Promise<Result>,
): Promise<Result> {
  const call = { isStopped: false, stepsLeft: 0 };
  underWay.set(call, owner);
  try {
    return await work(call);
  } finally {
    underWay.delete(call);
  }
}

/** Returns how many approved steps will now not be sent. */
export function stopCalls(owner: string): number {
  const calls = [...underWay].flatMap(([call, its]) => (its === owner && !call.isStopped ? call : []));
  for (const call of calls) call.isStopped = true;
  return calls.reduce((sum, { stepsLeft }) => sum + stepsLeft, 0);
}
