import type { Static, TSchema } from "@sinclair/typebox";
import { hasShape } from "../json/schema.ts";
import { fingerprint, mapStrings, parseJson } from "../json/values.ts";
import { fold } from "../text/text.ts";
import { invalidInput } from "./errors.ts";
import type { Details } from "./reply.ts";

const DIGEST_LENGTH = 6;

/** The call that is being answered. */
export interface ToolRequest {
  tool: string;
  args: Details;
}

/** All that picks the rows. The other arguments only say how they are got or shown. */
function digestOf({ tool, args }: ToolRequest): string {
  const { cursor: _cursor, limit: _limit, format: _format, refresh: _refresh, ...picking } = args;
  return fingerprint([tool, mapStrings(picking, fold)]).slice(0, DIGEST_LENGTH);
}

/** A cursor that holds a position, and works only with the request that is being answered. */
export function encodeCursor({ request }: { request: ToolRequest }, position: unknown): string {
  return digestOf(request) + Buffer.from(JSON.stringify(position)).toString("base64url");
}

/** The position in the request's `cursor`, if it has one. */
export function decodeCursor<Schema extends TSchema>(
  { request }: { request: ToolRequest },
  schema: Schema,
): Static<Schema> | undefined {
  if (typeof request.args.cursor !== "string") return undefined;
  const cursor = request.args.cursor.trim();
  const position = parseJson(Buffer.from(cursor.slice(DIGEST_LENGTH), "base64url").toString());
  if (cursor.startsWith(digestOf(request)) && hasShape(schema, position)) return position;
  throw invalidInput(
    "That cursor is for another request. Pass it exactly as given, with the same tool and arguments, or leave it out.",
  );
}
