import { DAY, isSameNumber, listSome, nameKey, peopleKnown, phoneDigits, quote } from "../../core/index.ts";
import type { Party } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";

const LOOK_UP_MS = 1500;
const MAX_NAMES = 3;
const MAX_NAME_LENGTH = 40;

/** Whose number it was when a call to it was planned. A hang-up must not wait for a look-up. */
export function rememberedOwner({ cache }: CallMyCallContext, number: string): string | undefined {
  return cache.get<string>(`owner:${number}`);
}

/** The names that the person's other services have for a number, in quotes. */
export async function lookUpOwner(context: CallMyCallContext, number: string): Promise<string | undefined> {
  const found = (await peopleKnown(context, number, LOOK_UP_MS))
    .filter(({ numbers }) => numbers.some((each) => isSameNumber(each, number)))
    .map(({ name }) => name)
    .filter((name) => name !== "" && phoneDigits(name) === undefined);
  const names = [...new Map(found.map((name) => [nameKey(name), quote(name, MAX_NAME_LENGTH)])).values()];
  if (names.length === 0) return undefined;
  const owner = listSome(names, MAX_NAMES);
  context.cache.set(`owner:${number}`, owner, DAY);
  return owner;
}

export async function withOwner(context: CallMyCallContext, party: Party): Promise<Party> {
  return { ...party, owner: await lookUpOwner(context, party.number) };
}
