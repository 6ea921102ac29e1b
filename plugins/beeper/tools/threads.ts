import { Type } from "@sinclair/typebox";
import {
  askWhich,
  choice,
  completed,
  fingerprint,
  fold,
  formatDay,
  formatParameter,
  invalidInput,
  joinParts,
  limitParameter,
  listReply,
  needsInput,
  plural,
  quote,
  type Reply,
  toolsFor,
} from "../../core/index.ts";
import { chatLabel } from "../format.ts";
import { bareId, History } from "../reads/history.ts";
import type { Settings } from "../settings.ts";
import { saveThreadEdit } from "../store/notes.ts";
import type { Thread } from "../threads/branches.ts";
import { toTopic } from "../threads/cues.ts";
import { asTree, branchLine, lineage, readConversation, threadItem } from "../threads/threads.ts";
import { chatParameter, idParameter } from "./parameters.ts";

const { readTool, localTool } = toolsFor<Settings>();

const MESSAGES_READ = 100;

/** By id or by whole topic. */
function pickThread(threads: Map<string, Thread>, argument: string, typed: string | undefined): Thread {
  const all = asTree([...threads.values()]).map(({ thread }) => thread);
  const named = all.filter(({ topic }) => typed !== undefined && fold(topic) === fold(typed));
  const thread = threads.get(bareId(typed ?? "")) ?? (named.length === 1 ? named[0] : undefined);
  if (thread) return thread;
  const options = (named.length > 1 ? named : all).map(({ id, topic }) => ({ value: id, label: quote(topic) }));
  const reason = named.length > 1 ? "ambiguous" : "not_found";
  throw askWhich({ argument, noun: "thread", typed, reason: typed === undefined ? "missing" : reason, options });
}

function threadName({ id, topic }: Pick<Thread, "id" | "topic">): string {
  return `#${id} ${quote(topic)}`;
}

export const threadTools = [
  readTool({
    name: "beeper_threads",
    description: "Show a Beeper chat's unanswered questions and open topics as a small tree.",
    parameters: Type.Object({ chatID: chatParameter, limit: limitParameter(20, 200), format: formatParameter }),
    untrusted: true,
    async run({ chatID, limit = 20, format }, context) {
      const { timeZone } = context;
      const history = await History.open(context, chatID);
      const { threads, messages, hasNotes } = await readConversation(context, history, MESSAGES_READ);
      const tree = asTree([...threads.values()]);
      const oldest = messages.at(-1);
      const basis = `${plural(messages.length, "message")}${oldest ? ` since ${formatDay(oldest.sentAt, timeZone)}` : ""}`;
      const heading = [
        `${plural(tree.length, "thread")} in ${chatLabel(history.chat)}, from ${basis}.`,
        "Detection is a heuristic: check the messages before relying on it.",
        !hasNotes && "Errands' state file cannot be read, so earlier updates are missing.",
      ];
      return listReply({
        format,
        heading: joinParts(heading, " "),
        rows: tree.slice(0, limit),
        line: (branch) => branchLine(branch, timeZone),
        item: ({ thread }) => threadItem(thread),
        after: (shown) => ({
          note:
            shown < tree.length ? `… and ${tree.length - shown} more. Raise limit; format json holds more.` : undefined,
          details: { chatID: history.chat.id },
        }),
      });
    },
  }),

  localTool({
    name: "beeper_update_thread",
    description: "Fork, merge, resolve or reopen a thread from beeper_threads, in local notes only.",
    parameters: Type.Object({
      chatID: chatParameter,
      action: choice(["fork", "merge", "resolve", "reopen"]),
      threadID: Type.Optional(idParameter),
      topic: Type.Optional(Type.String({ maxLength: 100, description: "fork: the new branch" })),
      into: Type.Optional(Type.String({ maxLength: 300, description: "merge: the thread that goes on" })),
    }),
    untrusted: true,
    async run({ chatID, action, threadID: typed, topic: typedTopic = "", into }, context) {
      const history = await History.open(context, chatID);
      const { threads } = await readConversation(context, history, MESSAGES_READ);
      const save = (edit: Parameters<typeof saveThreadEdit>[2], text: string): Reply => {
        saveThreadEdit(context, history.chat.id, edit);
        return completed(text, { chatID: history.chat.id, threadID: edit.threadID });
      };

      if (action === "fork") {
        const topic = toTopic(typedTopic);
        if (topic === "") return needsInput({ prompt: "Ask what the new branch is about.", missing: ["topic"] });
        const parent = typed === undefined ? undefined : pickThread(threads, "threadID", typed);
        // The same fork again finds the same thread.
        const id = `t${fingerprint([parent?.id, fold(topic)]).slice(0, 6)}`;
        const text = `${threadName({ id, topic })} is open${parent ? ` under ${threadName(parent)}` : ""}.`;
        return save({ threadID: id, topic, parentID: parent?.id, status: "open" }, text);
      }

      const thread = pickThread(threads, "threadID", typed);
      if (action !== "merge") {
        const status = action === "resolve" ? "resolved" : "open";
        return save({ threadID: thread.id, status }, `${threadName(thread)} is ${status}.`);
      }
      const target = pickThread(threads, "into", into);
      if (lineage(target).has(thread)) {
        throw invalidInput("A thread cannot be merged into itself or into one of its own branches. Pick another.");
      }
      const text = `${threadName(thread)} is merged into ${threadName(target)}.`;
      return save({ threadID: thread.id, status: "merged", mergedInto: target.id }, text);
    },
  }),
];
