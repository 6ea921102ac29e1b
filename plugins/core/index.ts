// All that a service may import from core, from its lowest layer up.
export { lazy } from "./basics/lazy.ts";
export { sharedByCopies } from "./basics/shared.ts";
export { DAY, HOUR, MEGABYTE, MINUTE, SECOND } from "./basics/units.ts";
export { markedEncoding } from "./text/encoding.ts";
export { fenced } from "./text/markdown.ts";
export { questionIn, reactionTarget } from "./text/questions.ts";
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
  allowedPathsSetting,
  baseUrlSetting,
  choice,
  clearable,
  commandSetting,
  hasShape,
  maybe,
  timeoutSetting,
  twoWaySwitch,
  unlisted,
} from "./json/schema.ts";
export { fingerprint, isOneOf, isRecord, parseJson, valueAt } from "./json/values.ts";
export { type Delivery, describeChat } from "./replies/chat.ts";
export { decodeCursor, encodeCursor } from "./replies/cursor.ts";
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
export type { ResultFields } from "./replies/fields.ts";
export {
  type Continuation,
  countItemsThatFit,
  countThatFit,
  cursorParameter,
  type Format,
  formatParameter,
  limitParameter,
  listReply,
  moreAt,
  type PageArguments,
  pageOf,
  wantsItems,
} from "./replies/listing.ts";
export type { Reader } from "./replies/readers.ts";
export { TEXT_BUDGET } from "./replies/render.ts";
export {
  blocked,
  changedSincePrompt,
  completed,
  type Details,
  failed,
  hasSucceeded,
  needsInput,
  type Picture,
  type Reply,
  type Step,
  running,
  unknownOutcome,
} from "./replies/reply.ts";
export { type Breathe, createBreather } from "./time/breather.ts";
export { pollUntil, withDeadline } from "./time/waiting.ts";
export { coerce, isBlank } from "./input/coerce.ts";
export { isEmptyValue } from "./input/fillers.ts";
export { gap, required, together } from "./input/gaps.ts";
export { currencyIn } from "./input/money.ts";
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
export { groupPeople } from "./input/people.ts";
export { isSameNumber, phoneDigits } from "./input/phone.ts";
export { type DecimalMark, decimalMarksOf, narrow, readList, readNumber } from "./input/values.ts";
export { instantAt, offsetAt, wallTime } from "./dates/calendar.ts";
export { describeDay, describeTime, formatClock, formatDay, formatTime, formatWeekday } from "./dates/format.ts";
export { type Calendar, instantOf, type Moment, parseMoment } from "./dates/moment.ts";
export { parseBounds, parsePeriod, type Period } from "./dates/period.ts";
export {
  type Concern,
  CONCERN_KINDS,
  type ConcernKind,
  type FoundMessage,
  type Inbox,
  type InboxChat,
  type InboxEntry,
  type InboxMessage,
  LOOK_BACK_MS,
  MAX_OLD_UNREAD,
  type MarkElsewhere,
} from "./inbox/model.ts";
export { nameFinder } from "./inbox/signs.ts";
export { isLikely, triage, weightiestFirst } from "./inbox/triage.ts";
export { isProcessAlive, thisProcess } from "./state/process.ts";
export { ifStateWorks, sqliteCode, type SqlValue } from "./state/store.ts";
export type { DroppedWrite, JournalEntry } from "./journal/entry.ts";
export { describeEntry, describeIntent, entryItem } from "./journal/format.ts";
export type { WriteState } from "./journal/life-cycle.ts";
export type { WritePart } from "./journal/repeats.ts";
export type { Context, RetryPolicy, Setup, WriteContext } from "./service/context.ts";
export type { BriefingSection, FoundMessages, FoundPerson, MessageQuery, SavedErrand } from "./service/overview.ts";
export { peopleKnown } from "./service/peers.ts";
export type { Command, Invoke, Service, Terminal } from "./service/service.ts";
export { type Attempt, type Plan, type Prompt, type PromptLine, toolsFor } from "./service/tool.ts";
export { type Bundle, secretSetting } from "./settings/settings.ts";
export { expectShape, unreadableAnswer } from "./io/answers.ts";
export {
  inspectFile,
  pathForAgent,
  readApprovedFile,
  readLocalFile,
  safeFileName,
  saveInWorkspace,
  workspacePath,
} from "./io/files.ts";
export { refusedBy } from "./io/http-failures.ts";
export { Http, urlPath } from "./io/http.ts";
export { endingFor, mediaTypeOf } from "./io/media-types.ts";
export { retryRead } from "./io/retry.ts";
export type { ServerEvent } from "./io/sse.ts";
export { type Exit, expandHome, findCommand, runCommand, withPrivateFolder } from "./io/subprocess.ts";
export { fitsPrompt } from "./writes/prompt.ts";
export { settleByLooking } from "./writes/settle.ts";
export { createPlugin } from "./host/plugin.ts";
