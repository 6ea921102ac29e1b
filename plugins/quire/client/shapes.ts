// The parts of Quire's answers that are read.
import { Type } from "@sinclair/typebox";
import { maybe } from "../../core/index.ts";

const text = maybe(Type.String());
const count = maybe(Type.Number());
const flag = maybe(Type.Boolean());
const named = { oid: Type.String(), name: Type.String(), nameText: text };
/** An object on the real server, a bare number in the specification. */
export const Level = maybe(Type.Union([Type.Number(), Type.Object({ value: Type.Number(), name: text })]));

export const RawPerson = Type.Object({ ...named, id: Type.Union([Type.String(), Type.Number()]), email: text });
export const RawOrganization = Type.Object({ ...named, id: Type.String() });
export const RawAccount = Type.Object({ organizations: Type.Array(Type.Unknown()) });
export const RawStatus = Type.Object({ value: Type.Number(), name: Type.String() });
export const RawTag = Type.Object(named);
export const RawWindow = Type.Object({ limit: Type.Number(), remaining: Type.Number(), reset: Type.Number() });
export const RawAllowance = Type.Object({ plan: Type.String(), minute: RawWindow, hour: RawWindow });

const RawField = Type.Object({
  type: Type.String(),
  multiple: flag,
  withTime: flag,
  percent: flag,
  currency: text,
  options: maybe(Type.Array(Type.Object({ name: Type.String() }))),
});

export const RawProject = Type.Object({
  ...named,
  id: Type.String(),
  url: text,
  description: text,
  organization: Type.Optional(Type.Unknown()),
  taskCount: count,
  activeCount: count,
  start: text,
  due: text,
  archivedAt: text,
  subscription: maybe(Type.Object({ plan: text })),
  fields: maybe(Type.Record(Type.String(), RawField)),
});

export const RawRecurrence = Type.Object({
  freq: Type.String(),
  interval: count,
  byweekday: maybe(Type.Union([Type.Number(), Type.Array(Type.Number())])),
  byweekno: maybe(Type.Union([Type.Number(), Type.Literal("last")])),
  bydayno: count,
  bymonth: count,
  until: text,
  dupsubtasks: flag,
  sincelatest: flag,
  seriesId: text,
});

export const RawParent = Type.Object({ oid: Type.String(), id: count, parent: Type.Optional(Type.Unknown()) });

const creator = maybe(Type.Object({ oid: Type.String() }));

export const RawAttachment = Type.Object({ name: text, url: text, length: count, createdAt: text, createdBy: creator });
export const RawTimeLog = Type.Object({ start: Type.String(), end: Type.String(), user: creator, note: text });

export const RawTask = Type.Object({
  ...named,
  id: Type.Integer(),
  url: text,
  description: text,
  status: Level,
  priority: Level,
  start: text,
  due: text,
  assignees: maybe(Type.Array(RawPerson)),
  tags: maybe(Type.Array(RawTag)),
  childCount: count,
  parent: maybe(RawParent),
  project: maybe(Type.Object({ id: text })),
  successors: maybe(Type.Array(Type.String())),
  successorRefs: maybe(Type.Array(Type.Object({ oid: Type.String() }))),
  predecessors: maybe(Type.Array(Type.String())),
  attachments: maybe(Type.Array(RawAttachment)),
  timelogs: maybe(Type.Array(RawTimeLog)),
  toggledAt: text,
  commentedAt: text,
  editedAt: text,
  recurrence: Type.Optional(Type.Unknown()),
  createdAt: text,
  createdBy: creator,
  tasks: maybe(Type.Array(Type.Unknown())),
  section: flag,
  milestone: flag,
  peekaboo: maybe(Type.Union([Type.Boolean(), Type.Number()])),
  reshowAt: text,
  etc: count,
  cropped: flag,
  cursor: text,
});

export const RawComment = Type.Object({
  oid: Type.String(),
  description: text,
  createdAt: text,
  createdBy: maybe(RawPerson),
  pinAt: text,
  attachments: maybe(Type.Array(Type.Unknown())),
});
