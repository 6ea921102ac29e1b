import { isSameNumber, lazy, phoneDigits, quote, tidy } from "../../core/index.ts";

/** A digit that networks hold some mobile numbers with and others without: Brazil's 9, Mexico's 1 and Argentina's 9. */
const OPTIONAL_DIGIT = /(?<=^\+55\d\d)9(?=[6-9]\d{7}$)|(?<=^\+52)1(?=\d{10}$)|(?<=^\+54)9(?=\d{10}$)/;
/** A number, and the network that may follow it. */
const NUMBER_FIRST = /^(.*\d)((?: ?\(| )\p{L}.*)?$/u;

const loadNumberPlans = lazy(() => import("libphonenumber-js/max"));

/** The same for every spelling of one international number. */
export function lineKey(number: string): string | undefined {
  return phoneDigits(number)?.replace(OPTIONAL_DIGIT, "");
}

export function isSameLine(first: string, second: string): boolean {
  return isSameNumber(first, second) || isSameNumber(lineKey(first) ?? "", lineKey(second) ?? "");
}

/**
 * A recipient with its international number put right, such as without the 0 of `+44 07700…`. `problem` says why no
 * chat may be started with it. Only its length is judged, since new ranges are handed out all the time.
 */
export async function withCheckedNumber(typed: string): Promise<{ typed: string; problem?: string }> {
  const [, number = "", network = ""] = NUMBER_FIRST.exec(tidy(typed)) ?? [];
  const digits = phoneDigits(number);
  if (!digits?.startsWith("+")) return { typed };
  const { parsePhoneNumberFromString: parse } = await loadNumberPlans();
  const parsed = [digits, lineKey(digits) ?? ""].map((each) => parse(each)).find((each) => each?.isPossible());
  if (parsed) return { typed: parsed.number === digits ? typed : parsed.number + network };
  const cause = parse(digits) ? "has too few or too many digits" : "is not a whole number of any country";
  return { typed, problem: `${quote(number, 40)} ${cause}. Ask the person to check it.` };
}
