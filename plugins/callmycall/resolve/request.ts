import { blocked, EarlyReply, fold, invalidInput, isBlank, isRecord, required, together } from "../../core/index.ts";
import type { CallContext } from "../settings.ts";
import type { CallArguments } from "../tools/parameters.ts";
import { readLanguage } from "./language.ts";
import { type Party, readNumber, screenNumber } from "./numbers.ts";
import { normaliseVoice } from "./voice.ts";

const LONGEST_METADATA = 2000;
/** As `from_number`, it overrides the caller ID of a saved plan. */
export const DEFAULT_CALLER_ID = "default";

/** A call's arguments, complete and in their normal form. Reading one again changes nothing. */
export interface CallRequest extends CallArguments {
  phone_number: string;
  language: string;
  call_brief: string;
  record: boolean;
}

export interface ScreenedCall {
  request: CallRequest;
  destination: Party;
  transfer: Party | undefined;
  joiner: Party | undefined;
}

/** Core drops blank arguments, but not the blanks inside one, nor an object that holds nothing else. */
export function withoutBlanks<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).flatMap(([name, value]: [string, unknown]) => {
    if (!isRecord(value)) return [[name, value]];
    const filled = Object.entries(value).filter(([, inner]) => !isBlank(inner));
    return filled.length > 0 ? [[name, Object.fromEntries(filled)]] : [];
  });
  return Object.fromEntries(entries) as Fields;
}

async function readJoiner({ userOnCall, userPhone }: CallArguments, context: CallContext): Promise<Party | undefined> {
  if (!(userOnCall ?? userPhone)) return undefined;
  const typed = await required("userPhone", userPhone, "the number at which the person joins the call");
  return screenNumber("userPhone", typed, context);
}

async function readCallerId(typed: string | undefined, context: CallContext): Promise<string | undefined> {
  if (typed === undefined || fold(typed) === DEFAULT_CALLER_ID) return undefined;
  return (await readNumber("from_number", typed, context)).number;
}

function assertDistinct(request: CallRequest): void {
  const others = ["from_number", "transfer_number", "userPhone"] as const;
  const argument = others.find((name) => request[name] === request.phone_number);
  if (!argument) return;
  const text = `Nothing was dialled: ${argument} is the number being called. Leave it out, or give another.`;
  throw new EarlyReply(blocked("same_number", text, { argument }));
}

/** Every check on a call that needs no word from the service. */
export async function screenCall(args: CallArguments, context: CallContext): Promise<ScreenedCall> {
  if (JSON.stringify(args.metadata ?? {}).length > LONGEST_METADATA) {
    throw invalidInput(`metadata: the limit is ${LONGEST_METADATA} characters of JSON.`);
  }
  const voice = normaliseVoice(args);
  const [destination, language, call_brief, from_number, transfer, joiner] = await together([
    required("phone_number", args.phone_number, "the number to call").then((typed) =>
      screenNumber("phone_number", typed, context),
    ),
    required("language", args.language, "the language to speak on the call").then(readLanguage),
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
