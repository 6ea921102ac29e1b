import { SECOND } from "../basics/units.ts";
import type { JournalEntry } from "../journal/entry.ts";
import { endingSeen } from "../journal/life-cycle.ts";
import type { Reply } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Attempt, WriteTool } from "../service/tool.ts";
import { withDeadline } from "../time/waiting.ts";

const LOOK_DEADLINE_MS = 20 * SECOND;

/** What the service shows of a write in doubt. A look that fails proves nothing. */
export async function look(tool: WriteTool, attempt: Attempt, context: Context): Promise<Reply | undefined> {
  if (context.signal.aborted) return undefined;
  const reply = await tool.settle?.(attempt, withDeadline(context, LOOK_DEADLINE_MS)).catch(() => undefined);
  return reply?.status === "completed" || reply?.status === "failed" ? reply : undefined;
}

/** Settles an earlier write where its service allows. `context` is that service's. */
export async function settleByLooking(
  { id, tool: name, startedAt, irreversible }: JournalEntry,
  context: Context,
): Promise<void> {
  const { tools, inverses = [] } = context.service;
  const tool = [...tools, ...inverses].find((candidate) => candidate.name === name);
  const action = context.journal.actionOf(id);
  if (tool?.effect !== "write" || action === undefined) return;
  const reply = await look(tool, { journalId: id, action, startedAt }, context);
  const isSettled = reply && context.journal.settle(id, endingSeen(reply), reply.text, "looking");
  if (isSettled && reply.inverse && !irreversible) context.journal.keepInverse(id, reply.inverse);
}
