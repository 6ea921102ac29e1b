import type { Static, TSchema } from "@sinclair/typebox";
import { expectShape, Http, joinParts, retryRead } from "../../core/index.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";

export const SOURCE = "Beeper";
export const TOKEN_PAGE = "Beeper Desktop, under Settings → Integrations → Approved connections";

type Request = Parameters<Http["json"]>[0];

export function connect(context: BeeperContext, access: "read" | "write"): Http {
  const { baseUrl, timeoutMs } = context.settings;
  const replace = `Create one in ${TOKEN_PAGE}, and put it in ${context.keySource}.`;
  const readOnly = access === "write" && "The token may be read-only, and this takes one with write access.";
  const advice = {
    unreachable: `Start Beeper Desktop and turn on its API. If it uses another port, set ${context.settingsPath}.baseUrl.`,
    401: joinParts([readOnly, replace], " "),
    403: `${readOnly || "The token lacks read access."} ${replace}`,
  };
  return new Http(context, { baseUrl, timeoutMs, advice, headers: { authorization: `Bearer ${context.key}` } });
}

export async function read<Schema extends TSchema>(
  context: BeeperContext,
  schema: Schema,
  request: Request,
): Promise<Static<Schema>> {
  return expectShape(schema, await retryRead(context, () => connect(context, "read").json(request)), SOURCE);
}

/** A change whose answer says nothing that is needed. */
export async function write(context: BeeperWriteContext, request: Request): Promise<void> {
  await context.write(() => connect(context, "write").json(request));
}

/** `accept` may throw for an answer that is a refusal, which then counts as one. */
export function writeAndRead<Schema extends TSchema, Result>(
  context: BeeperWriteContext,
  schema: Schema,
  request: Request,
  accept: (answer: Static<Schema>) => Result | Promise<Result>,
): Promise<Result> {
  return context.write(async () => accept(expectShape(schema, await connect(context, "write").json(request), SOURCE)));
}
