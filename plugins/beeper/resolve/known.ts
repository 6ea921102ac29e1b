// What all the services that are set up, this one included, know of a person.
import { matchByName, peopleKnown, phoneDigits, SECOND } from "../../core/index.ts";
import type { BeeperContext } from "../settings.ts";
import { isSameLine } from "./numbers.ts";

const MAX_WAIT_MS = 5 * SECOND;

export async function namesKnownFor(context: BeeperContext, number: string): Promise<string[]> {
  const people = await peopleKnown(context, number, MAX_WAIT_MS);
  const owners = people.filter(({ numbers }) => numbers.some((each) => isSameLine(each, number)));
  return [...new Set(owners.map(({ name }) => name))].filter((name) => phoneDigits(name) === undefined);
}

/** The numbers of those who have this name, or these words in theirs. Each number is there once. */
export async function numbersKnownFor(
  context: BeeperContext,
  typed: string,
): Promise<{ name: string; number: string }[]> {
  if (typed === "" || phoneDigits(typed) !== undefined) return [];
  const people = await peopleKnown(context, typed, MAX_WAIT_MS);
  const named = people.filter((person) => {
    return matchByName(typed, [person], ({ name, otherNames = [] }) => [name, ...otherNames]).fit !== "part";
  });
  const all = named
    .flatMap(({ name, numbers }) =>
      numbers.flatMap((each) => phoneDigits(each) ?? []).map((number) => ({ name, number })),
    )
    .toSorted((a, b) => b.number.length - a.number.length);
  return all.filter(({ number }, index) => all.findIndex((other) => isSameLine(other.number, number)) === index);
}
