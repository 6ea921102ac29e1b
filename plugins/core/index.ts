// All that a service may import from core.
export { type Delivery, describeChat, type Picture } from "./chat.ts";
export { createBreather, pollUntil } from "./io/waiting.ts";
export type { WritePart } from "./writes/repeats.ts";
export { DAY, HOUR, MINUTE, SECOND } from "./clock.ts";
export { coerce, isBlank } from "./coerce.ts";
export { type Context, type RetryPolicy, withDeadline, type WriteContext } from "./context.ts";
export {
  EarlyReply,
  ErrandError,
  hasCode,
  invalidInput,
  isRefusal,
  messageOf,
  replyForError,
  systemCode,
  throwIfAborted,
  unless,
} from "./errors.ts";
export type { BriefingSection, FoundMessage, FoundMessages, FoundPerson, MessageQuery } from "./face.ts";
export { createPlugin } from "./host/plugin.ts";
export { Http, urlPath } from "./io/http.ts";
export { refusedBy } from "./io/http-failures.ts";
export { retryRead } from "./io/retry.ts";
export type { ServerEvent } from "./io/sse.ts";
export { type Exit, expandHome, findCommand, runCommand, withPrivateFolder } from "./io/subprocess.ts";
export { fingerprint, isRecord, parseJson, valueAt } from "./json.ts";
export {
  blocked,
  completed,
  type Details,
  failed,
  hasSucceeded,
  needsInput,
  type Reply,
  running,
  unknownOutcome,
} from "./reply.ts";
export {
  baseUrlSetting,
  choice,
  commandSetting,
  expectShape,
  hasShape,
  maybe,
  timeoutSetting,
  unreadableAnswer,
} from "./schema.ts";
export type { Command, Service, Terminal } from "./service.ts";
export { type Bundle, secretSetting, type Setup } from "./settings.ts";
export { isProcessAlive, thisProcess } from "./state/process.ts";
export { ifStateWorks, sqliteCode, type SqlValue } from "./state/store.ts";
export { formatClock, formatDay, formatTime } from "./text/times.ts";
export { instantOf, type Moment, parseMoment, parsePeriod } from "./text/dates.ts";
export { askWhich, isSameNumber, matchByName, type Option, phoneDigits } from "./text/matching.ts";
export { clip, fold, formatDuration, head, joinParts, oneLine, plural, quote, tidy } from "./text/text.ts";
export {
  type Continuation,
  countThatFit,
  cursorParameter,
  decodeCursor,
  encodeCursor,
  type Format,
  formatParameter,
  ITEMS_BUDGET,
  limitParameter,
  listReply,
  moreAt,
  type PageArguments,
  pageOf,
} from "./tools/listing.ts";
export { TEXT_BUDGET } from "./tools/render.ts";
export { type Attempt, type Plan, type Tool, toolsFor } from "./tools/tool.ts";
export { describeEntry, describeIntent, entryItem } from "./writes/activity.ts";
export type { JournalEntry } from "./writes/journal.ts";
export type { Prompt, PromptLine } from "./writes/prompt.ts";
export { settleByLooking } from "./writes/settle.ts";
