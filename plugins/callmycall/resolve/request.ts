import {
  blocked,
  EarlyReply,
  invalidInput,
  isBlank,
  isEmptyValue,
  isRecord,
  required,
  together,
} from "../../core/index.ts";
import type { CallArguments, CallRequest, Party } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { readCallerId } from "./caller-ids.ts";
import { readLanguage } from "./language.ts";
import { screenNumber } from "./numbers.ts";
import { normaliseVoice } from "./voice.ts";

const MAX_METADATA_LENGTH = 2000;

export interface ScreenedCall {
  request: CallRequest;
  destination: Party;
  transfer: Party | undefined;
  joiner: Party | undefined;
}

/** Core drops an empty argument, but not the blanks inside one, nor the `false` and `0` that fill a group. */
export function withoutBlanks<Fields extends Partial<CallArguments>>(fields: Fields): Fields {
  const isUnused: Record<string, boolean> = {
    azureBackgroundAudio: true,
    // A permission that is refused is kept wherever there is something to refuse.
    share_policy: !fields.persona,
    calendar_permissions: !fields.enable_calendar,
  };
  const entries = Object.entries(fields).flatMap(([name, value]: [string, unknown]) => {
    if (!isRecord(value)) return [[name, value]];
    if (isUnused[name] && Object.values(value).every(isEmptyValue)) return [];
    return [[name, Object.fromEntries(Object.entries(value).filter(([, inner]) => !isBlank(inner)))]];
  });
  return Object.fromEntries(entries) as Fields;
}

async function readJoiner(
  { userOnCall, userPhone }: CallArguments,
  context: CallMyCallContext,
): Promise<Party | undefined> {
  if (!(userOnCall ?? userPhone)) return undefined;
  const typed = await required("userPhone", userPhone, "the number at which the person joins the call");
  return screenNumber("userPhone", typed, context);
}

function assertDistinct(request: CallRequest): void {
  const others = ["from_number", "transfer_number", "userPhone"] as const;
  const argument = others.find((name) => request[name] === request.phone_number);
  if (!argument) return;
  const text = `Nothing was dialled: ${argument} is the number being called. Leave it out, or give another.`;
  throw new EarlyReply(blocked("same_number", text, { argument }));
}

/** Every check on a call that needs no word from the service. */
export async function screenCall(args: CallArguments, context: CallMyCallContext): Promise<ScreenedCall> {
  if (JSON.stringify(args.metadata ?? {}).length > MAX_METADATA_LENGTH) {
    throw invalidInput(`metadata: the limit is ${MAX_METADATA_LENGTH} characters of JSON.`);
  }
  const voice = normaliseVoice(args);
  const [destination, language, call_brief, from_number, transfer, joiner] = await together([
    required("phone_number", args.phone_number, "the number to call").then((typed) =>
      screenNumber("phone_number", typed, context),
    ),
    required("language", args.language, "the language to speak on the call").then((typed) => readLanguage(typed)),
    required("call_brief", args.call_brief, "the background, and what the call should achieve"),
    readCallerId(args.from_number, context),
    args.transfer_number === undefined ? undefined : screenNumber("transfer_number", args.transfer_number, context),
    readJoiner(args, context),
  ]);
  const request = {
    ...args,
    ...voice,
    phone_number: destination.number,
    language,
    call_brief,
    from_number,
    transfer_number: transfer?.number,
    userOnCall: joiner && true,
    userPhone: joiner?.number,
    // The service's default is unknown, and the prompt has to say which it is.
    record: args.record ?? false,
  };
  assertDistinct(request);
  return { request, destination, transfer, joiner };
}
