import { once } from "node:events";
import {
  type Context,
  DAY,
  isSameNumber,
  listSome,
  nameKey,
  phoneDigits,
  quote,
  withDeadline,
} from "../../core/index.ts";
import type { Party } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";

const LOOK_UP_MS = 1500;
const MAX_NAMES = 3;
const MAX_NAME_LENGTH = 40;

/** A name is a help and no condition, so a service that fails or is slow gives none. */
async function namesAt(peer: Context, number: string): Promise<string[]> {
  const context = withDeadline(peer, LOOK_UP_MS);
  try {
    const timeUp = once(context.signal, "abort").then(() => []);
    const people = (await Promise.race([peer.service.findPeople?.(number, context), timeUp])) ?? [];
    const owners = people.filter(({ numbers }) => numbers.some((each) => isSameNumber(each, number)));
    return owners.map(({ name }) => name).filter((name) => name !== "" && phoneDigits(name) === undefined);
  } catch {
    return [];
  }
}

/** Whose number it was when a call to it was planned. A hang-up must not wait for a look-up. */
export function rememberedOwner({ cache }: CallMyCallContext, number: string): string | undefined {
  return cache.get<string>(`owner:${number}`);
}

/** The names that the person's other services have for a number, in quotes. */
export async function lookUpOwner(context: CallMyCallContext, number: string): Promise<string | undefined> {
  const found = await Promise.all(context.peers().map((peer) => namesAt(peer, number)));
  const names = [...new Map(found.flat().map((name) => [nameKey(name), quote(name, MAX_NAME_LENGTH)])).values()];
  if (names.length === 0) return undefined;
  const owner = listSome(names, MAX_NAMES);
  context.cache.set(`owner:${number}`, owner, DAY);
  return owner;
}

export async function withOwner(context: CallMyCallContext, party: Party): Promise<Party> {
  return { ...party, owner: await lookUpOwner(context, party.number) };
}
