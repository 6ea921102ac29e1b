import { type Static, Type } from "@sinclair/typebox";
import { type Continuation, decodeCursor, type Details, encodeCursor, joinParts, moreAt } from "../../core/index.ts";
import type { ListPositions, Walk } from "../client/paging.ts";
import type { BeeperContext } from "../settings.ts";

const rank = Type.Optional(Type.String({ maxLength: 2000 }));
const time = Type.Optional(Type.Integer({ minimum: -8e15, maximum: 8e15 }));

/** What a cursor holds. The dates are in it because "yesterday" and a default window would move between calls. */
const Bookmark = Type.Object({
  at: Type.Optional(Type.Array(Type.Union([Type.Object({ page: rank, edge: rank, passed: rank }), Type.Null()]))),
  since: time,
  until: time,
  /** The rank at which a reading into the past began. */
  top: rank,
  /** The rank above which a reading of what is newer stays. */
  floor: rank,
  /** For catching up on all chats: the order that is followed, and the place in it. */
  order: Type.Optional(Type.Object({ key: Type.String({ maxLength: 20 }), stop: Type.Integer({ minimum: 0 }) })),
});
export type Bookmark = Static<typeof Bookmark>;

type Call = Pick<BeeperContext, "request">;

/** The call as its cursor knows it, such as with a chat's id in place of whatever name was typed for it. */
export function withArguments({ request }: Call, args: Details): Call {
  return { request: { ...request, args: { ...request.args, ...args } } };
}

export function readBookmark(call: Call): Bookmark | undefined {
  return decodeCursor(call, Bookmark);
}

export function moreFrom(call: Call, bookmark: Bookmark): Required<Continuation> {
  return moreAt("There are more", encodeCursor(call, bookmark));
}

/** How a walk goes on after `shown` of its items. `note` comes on every page. */
export function continueWalk(
  call: Call,
  walked: Walk<unknown, ListPositions>,
  bookmark: Bookmark,
  note?: string,
): (shown: number) => Continuation {
  return (shown) => {
    const at = walked.resumeAt(shown);
    const more = at && moreFrom(call, { ...bookmark, at });
    const cutShort = walked.isCutShort && "Beeper has more, but gave no way to reach it. Update Beeper Desktop.";
    return { note: joinParts([note, more ? more.note : cutShort], "\n"), details: more?.details };
  };
}
