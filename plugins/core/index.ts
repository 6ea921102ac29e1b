// All that a service may import from core.
export { type Delivery, describeChat } from "./service/chat.ts";
export { createBreather, giveWay, lazyImport } from "./io/turns.ts";
export { pollUntil, withDeadline } from "./io/waiting.ts";
export type { WritePart } from "./writes/repeats.ts";
export { DAY, HOUR, MINUTE, SECOND } from "./io/clock.ts";
export { coerce, isBlank } from "./input/coerce.ts";
export { isEmptyValue } from "./input/fillers.ts";
export { type Context, type RetryPolicy, type WriteContext } from "./service/context.ts";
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
} from "./replies/errors.ts";
export type {
  BriefingSection,
  FoundMessage,
  FoundMessages,
  FoundPerson,
  MessageQuery,
  SavedErrand,
} from "./service/overview.ts";
export { NOT_ENDED } from "./service/overview.ts";
export { createPlugin } from "./host/plugin.ts";
export { Http, urlPath } from "./io/http.ts";
export { refusedBy } from "./io/http-failures.ts";
export { retryRead } from "./io/retry.ts";
export type { ServerEvent } from "./io/sse.ts";
export { type Exit, expandHome, findCommand, runCommand, withPrivateFolder } from "./io/subprocess.ts";
export { fingerprint, isOneOf, isRecord, parseJson, valueAt } from "./json/values.ts";
export {
  blocked,
  completed,
  type Details,
  failed,
  hasSucceeded,
  needsInput,
  type Picture,
  type Reply,
  running,
  unknownOutcome,
} from "./replies/reply.ts";
export {
  allowedPathsSetting,
  unlisted,
  baseUrlSetting,
  choice,
  clearable,
  commandSetting,
  expectShape,
  hasShape,
  maybe,
  timeoutSetting,
  twoWaySwitch,
  unreadableAnswer,
} from "./json/schema.ts";
export type { Command, Invoke, Service, Terminal } from "./service/service.ts";
export { type Bundle, secretSetting, type Setup } from "./settings/settings.ts";
export { lazy } from "./state/lazy.ts";
export { isProcessAlive, thisProcess } from "./state/process.ts";
export { ifStateWorks, sqliteCode, type SqlValue } from "./state/store.ts";
export { describeDay, describeTime, formatClock, formatDay, formatTime, formatWeekday } from "./dates/format.ts";
export { type Calendar, instantOf, type Moment, parseMoment } from "./dates/moment.ts";
export { parseBounds, parsePeriod, type Period } from "./dates/period.ts";
export { instantAt, offsetAt, wallTime } from "./dates/calendar.ts";
export type { ResultFields } from "./replies/fields.ts";
export {
  askWhich,
  chooseByName,
  findByName,
  matchByName,
  nameKey,
  type Naming,
  nearestByName,
  type Option,
} from "./input/names.ts";
export { isSameNumber, phoneDigits } from "./input/phone.ts";
export { groupPeople } from "./input/people.ts";
export { gap, required, together } from "./input/gaps.ts";
export { type DecimalMark, decimalMarksOf, narrow, readList, readNumber } from "./input/values.ts";
export { decodeCursor, encodeCursor } from "./replies/cursor.ts";
export {
  MEGABYTE,
  pathForAgent,
  readApprovedFile,
  readLocalFile,
  safeFileName,
  saveInWorkspace,
  workspacePath,
} from "./io/files.ts";
export { MEDIA_TYPES, mediaTypeOf } from "./io/media-types.ts";
export {
  clip,
  fold,
  formatDuration,
  head,
  isEmoji,
  joinParts,
  listSome,
  oneLine,
  plural,
  quote,
  tidy,
  withoutAccents,
} from "./text/text.ts";
export {
  type Continuation,
  countThatFit,
  cursorParameter,
  type Format,
  formatParameter,
  countItemsThatFit,
  wantsItems,
  limitParameter,
  listReply,
  moreAt,
  type PageArguments,
  pageOf,
} from "./replies/listing.ts";
export { reactionTarget, requestIn } from "./text/requests.ts";
export { TEXT_BUDGET } from "./replies/render.ts";
export { type Attempt, type Plan, toolsFor } from "./service/tool.ts";
export { describeEntry, describeIntent, entryItem } from "./writes/activity.ts";
export type { JournalEntry } from "./writes/journal.ts";
export type { Prompt, PromptLine } from "./writes/prompt.ts";
export { settleByLooking } from "./writes/settle.ts";
