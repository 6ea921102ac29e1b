// In Code Mode a reply goes to the model's code, which may drop it, fail, or outlast the turn. So Errands keeps track of
// what a turn has been told, and adds the rest to the result that the model does read.
import { countThatFit } from "../replies/listing.ts";
import { type Reader, sentencesIn } from "../replies/readers.ts";
import { type ToolResult, UNTRUSTED_NOTICE } from "../replies/render.ts";
import type { AnyTool } from "../service/tool.ts";
import { clip, joinParts, plural } from "../text/text.ts";

/** The host starts the id of every call that it makes for Tool Search or for code with this. */
const NESTED_CALL = "tool_search_code:";
const MAX_NOTE_LENGTH = 1000;
const NOTES_BUDGET = 4000;

const KEEP_WAITING =
  "Errands is still at work, or waiting for the person to answer its approval prompt, which can take minutes. Call " +
  "wait with this runId, again and again, until the cell ends. If you end your turn, the errand is cancelled.";
const WITHDRAWN =
  "OpenClaw withdrew Errands' approval prompt, or could not show it. The person did not deny it, and that write was " +
  'not made. Tell them so, and to ask again in a new message. If no prompt ever comes, "openclaw errands doctor" says why.';

interface HeldReply {
  tool: string;
  /** Each of these must reach the model. */
  words: string[];
  isTrouble: boolean;
  cursor: unknown;
}

/** One run of the agent, as far as it concerns Errands. */
export class Turn {
  readonly id: string | undefined;
  /** How its model reaches tools that are not offered by name. Unknown for a script that no model wrote. */
  bridge: "search" | "cell" | undefined;
  readonly #unfinished = new Set<string>();
  readonly #cellWrites: number[] = [];
  #held: HeldReply[] = [];
  #wasPromptWithdrawn = false;

  constructor(id: string | undefined) {
    this.id = id;
  }

  readerOf(callId: string, isAgentTurn: boolean): Reader {
    if (callId.startsWith(NESTED_CALL)) return this.bridge === "search" ? "search" : "code";
    return isAgentTurn || this.#unfinished.has(callId) ? "model" : "program";
  }

  /** See `Call.cellWrites`. */
  cellWritesFor(callId: string): number[] | undefined {
    return this.bridge === "cell" && callId.startsWith(NESTED_CALL) ? this.#cellWrites : undefined;
  }

  noteStart(callId: string): void {
    this.#unfinished.add(callId);
  }

  /** For a call that ends at its prompt. */
  noteUnapproved(callId: string, wasWithdrawn: boolean): void {
    this.#unfinished.delete(callId);
    this.#wasPromptWithdrawn ||= wasWithdrawn;
  }

  /** Holds what code may overlook in a reply: how a write ended, a failure, and what a list left out. */
  noteReply(callId: string, tool: AnyTool, cursor: unknown, { details }: ToolResult): void {
    this.#unfinished.delete(callId);
    if (!this.cellWritesFor(callId)) return;
    // Code that asks for the next page has seen to the last one's note.
    this.#held = this.#held.filter((held) => held.isTrouble || cursor === undefined || held.cursor !== cursor);
    const isTrouble = details.status !== "completed" || details.partial === true;
    if (!isTrouble && tool.effect === "read" && !details.items) return;
    const words = [...sentencesIn(details), details.text].filter((text) => typeof text === "string");
    this.#held.push({ tool: tool.name, words, isTrouble, cursor: details.cursor });
  }

  /**
   * What to add to a result that the model is about to read, and the writes that it then knows of. `isWaiting`: the
   * result says that a cell has not ended.
   */
  catchUp(result: string, isWaiting: boolean): { note: string; reported: number[] } {
    const withdrawn = this.#wasPromptWithdrawn && WITHDRAWN;
    this.#wasPromptWithdrawn = false;
    if (isWaiting)
      return { note: joinParts([withdrawn, this.#unfinished.size > 0 && KEEP_WAITING], "\n"), reported: [] };
    const missed = this.#held.filter(({ words }) =>
      words.some((text) => !result.includes(JSON.stringify(text).slice(1, -1))),
    );
    this.#held = [];
    return { note: joinParts([withdrawn, describeMissed(missed)], "\n"), reported: this.#cellWrites.splice(0) };
  }
}

function describeMissed(replies: HeldReply[]): string | undefined {
  if (replies.length === 0) return undefined;
  const lines = replies
    .toSorted((a, b) => Number(b.isTrouble) - Number(a.isTrouble))
    .map(({ tool, words }) => `- ${tool}: ${clip(words.join(" "), MAX_NOTE_LENGTH).replaceAll("\n", "\n  ")}`);
  const count = countThatFit(lines, NOTES_BUDGET);
  const rest =
    count < lines.length &&
    `… and ${plural(lines.length - count, "more reply", "more replies")}. errands_activity lists every write.`;
  return joinParts(
    [
      "Errands also said this, which the cell did not pass on:",
      ...lines.slice(0, count),
      rest,
      `[${UNTRUSTED_NOTICE}]`,
    ],
    "\n",
  );
}
