import { isRecord, parseJson, type ServerEvent, unreadableAnswer, valueAt } from "../../core/index.ts";
import type { TaskEnding } from "../model.ts";
import { refusalIn } from "./requests.ts";

export type TaskEvent = { step: string } | { ending: TaskEnding };

const UNDER_WAY = new Set(["running", "pending", "queued", "processing", "in_progress"]);
const FAILURE = /fail|err|time.?d?.?out|cancel|abort|stop|interrupt|max|limit|exceed/;
/** The phone agent returns its own failures as ordinary last words, which may come labelled as a success. */
const BROKEN_OFF = [
  /^(reached (the )?)?max(imum)?[ _](number of )?steps|^step limit/i,
  /^((model|action|execution|parse|task) )?(error|failed)\s*[:：]|^failed to |^unknown action|^user cancell?ed/i,
  /^(已?(达到|超过))?最大步数|^(模型|执行|任务)(错误|失败|出错)/,
  // An action that it could not parse.
  /\bdo\( ?action ?=|<\/?(think|answer)>/i,
];

function firstText(...candidates: unknown[]): string | undefined {
  return candidates.find((text) => typeof text === "string" && text.trim() !== "") as string | undefined;
}

/** The service puts the event's name inside its data, where a string may hold JSON once more. */
function unwrap({ event, data }: ServerEvent): { name: string; body: unknown } {
  const outer = parseJson(data) ?? data;
  if (event !== "message" || !isRecord(outer) || typeof outer.event !== "string") return { name: event, body: outer };
  const inner = typeof outer.data === "string" ? parseJson(outer.data) : undefined;
  return { name: outer.event, body: isRecord(inner) ? inner : outer.data };
}

function failure(body: unknown): TaskEvent {
  const message = firstText(valueAt(body, "message"), valueAt(body, "error", "message"), valueAt(body, "error"), body);
  return { ending: { outcome: "error", message } };
}

function thought(body: unknown): TaskEvent | undefined {
  if (valueAt(body, "event_type") === "error") return failure(body);
  const step = firstText(valueAt(body, "content"), valueAt(body, "message"), valueAt(body, "data"), body);
  return step === undefined ? undefined : { step };
}

/** Only `success` is documented, and no status means the same. A word that we do not know confirms nothing. */
function resultEvent(body: unknown): TaskEvent | undefined {
  if (!isRecord(body)) return { ending: { outcome: "unconfirmed", message: firstText(body) } };
  const status = body.status == null ? "success" : (firstText(body.status) ?? "").toLowerCase();
  if (UNDER_WAY.has(status)) return thought(body);
  const ending = { message: firstText(body.message, valueAt(body, "error", "message"), body.error), result: body };
  if (FAILURE.test(status) || body.success === false || body.error) return { ending: { ...ending, outcome: "error" } };
  const lastWords = ending.message?.trim() ?? "";
  const hasBrokenOff = BROKEN_OFF.some((pattern) => pattern.test(lastWords));
  const isConfirmed = status === "success" && lastWords !== "" && !hasBrokenOff;
  return { ending: { ...ending, outcome: isConfirmed ? "success" : "unconfirmed", hasBrokenOff } };
}

/** What one event of the result stream says about the task, if anything. */
export function interpret(event: ServerEvent): TaskEvent | undefined {
  const { name, body } = unwrap(event);
  switch (name) {
    case "agent_thinking":
      return thought(body);
    case "task_result":
      return resultEvent(body);
    case "error":
      return failure(body);
    case "done":
      return { ending: { outcome: "unconfirmed", message: undefined } };
    case "oversized":
      return { step: "(an event too large to read was skipped)" };
    case "json":
      throw refusalIn(body) ?? unreadableAnswer("CloudPhone", "JSON in place of a stream");
    default:
      return undefined;
  }
}
