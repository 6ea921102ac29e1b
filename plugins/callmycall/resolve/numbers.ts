import type { PhoneNumber } from "libphonenumber-js/max";
import { blocked, EarlyReply, ErrandError, gap, lazy, quote, tidy } from "../../core/index.ts";
import type { Party } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { timeZonesOf } from "./local-time.ts";

const WRITTEN_NUMBER = /^\+?[ ()]*\p{Nd}[\p{Nd}\p{Pd} ()./−]*$/u;
const MAX_SHORT_NUMBER_LENGTH = 6;

/** They only word the refusal: no emergency number of any country is a valid full number. */
const EMERGENCY_NUMBERS = new Set(
  (
    "15 17 18 000 061 091 100 101 102 103 106 107 108 110 111 112 113 115 117 118 119 120 122 123 131 132 133 144 " +
    "190 191 192 193 911 995 997 998 999 1669 10111 10177"
  ).split(" "),
);
/** A network may connect whatever begins with one of these. */
const EMERGENCY_PREFIX = /^(112|911)/;
const CALL_IT_YOURSELF = "In an emergency the person must call it themselves, now.";
const INTERNATIONAL_FREEPHONE = "800";

/** Common ways to write a number that cannot be dialled so. They are offered, and never applied. */
const SLIPS: { pattern: RegExp; mended: string; cause: string }[] = [
  { pattern: /^\+52(?:1|04[45]|01)(\d{10})$/, mended: "+52$1", cause: "Mexico no longer has a prefix after +52" },
  { pattern: /^\+55(\d\d)([6-9]\d{7})$/, mended: "+55$19$2", cause: "Brazil's mobile numbers have gained a 9" },
  { pattern: /^\+(?:00|(\d{1,3})\1)(\d+)$/, mended: "+$1$2", cause: "Its international prefix seems to be doubled" },
];

function refusal(reason: string, argument: string, typed: string, problem: string): EarlyReply {
  return new EarlyReply(
    blocked(reason, `Nothing was dialled: ${argument} ${quote(typed, 40)} ${problem}`, { argument }),
  );
}

function countryCode(setting: string): string {
  return setting.toUpperCase().replace("UK", "GB");
}

function countryName({ country }: PhoneNumber): string {
  return (country && new Intl.DisplayNames("en", { type: "region" }).of(country)) ?? "no country";
}

/** A full-width plus must be put right first, or the number is read as a national one: another person's. */
function unwrap(typed: string): string {
  return tidy(typed)
    .replace(/^(tel|callto):\/* ?/i, "")
    .replaceAll(/%2B/gi, "+")
    .replaceAll("%20", " ")
    .replace(/^\((\+\d+)\)/, "$1");
}

/** Only the `max` metadata knows every country's premium ranges. */
const loadNumberPlans = lazy(() => import("libphonenumber-js/max"));

async function parse(text: string, { settings, settingsPath }: CallMyCallContext): Promise<PhoneNumber | undefined> {
  const { isSupportedCountry, parsePhoneNumberFromString } = await loadNumberPlans();
  const home = settings.defaultCountry && countryCode(settings.defaultCountry);
  const defaultCountry = home && isSupportedCountry(home) ? home : undefined;
  if (home && !defaultCountry) {
    throw new ErrandError(
      "misconfigured",
      `${settingsPath}.defaultCountry is ${home}, which is no country. Correct it.`,
    );
  }
  const parsed = parsePhoneNumberFromString(text, { defaultCountry, extract: false });
  if (parsed?.isValid() || !text.startsWith("00")) return parsed;
  return parsePhoneNumberFromString(`+${text.slice(2)}`, { extract: false });
}

function isEmergency(digits: string, parsed: PhoneNumber | undefined): boolean {
  if (EMERGENCY_NUMBERS.has(digits)) return true;
  // Valid numbers may begin with the same digits, as those of Norrköping and Delhi do.
  if (!parsed || parsed.isValid()) return false;
  return EMERGENCY_NUMBERS.has(parsed.nationalNumber) || EMERGENCY_PREFIX.test(parsed.nationalNumber);
}

async function hintFor(number: string, context: CallMyCallContext): Promise<string> {
  for (const { pattern, mended, cause } of SLIPS) {
    const likely = pattern.test(number) ? await parse(number.replace(pattern, mended), context) : undefined;
    if (likely?.isValid()) return `${cause}: ask whether ${likely.formatInternational()} is meant.`;
  }
  return "Ask the person to check its digits and its country code.";
}

/** A valid full number from what was typed or pasted. Anything doubtful is asked about, never repaired. */
export async function readPhoneNumber(
  argument: string,
  typed: string,
  context: CallMyCallContext,
): Promise<PhoneNumber> {
  const ask = (reason: string, problem: string): EarlyReply =>
    gap(argument, reason, `${argument} ${quote(typed, 40)} ${problem}`);
  const text = unwrap(typed);
  const parsed = await parse(text, context);
  if (parsed?.ext) {
    const choices = "Ask for a direct number, or whether to call without it and have call_brief ask for the extension.";
    throw ask("extension", `has the extension ${parsed.ext}, which CallMyCall cannot dial. ${choices}`);
  }
  if (!WRITTEN_NUMBER.test(text)) {
    throw ask("invalid_number", "is not a phone number. Give its digits alone, such as +46701234567.");
  }
  const digits = text.replaceAll(/[^\p{Nd}+]/gu, "");
  if (isEmergency(digits, parsed)) {
    throw refusal("emergency_number", argument, typed, `is, or begins with, an emergency number. ${CALL_IT_YOURSELF}`);
  }
  if (parsed?.isValid()) return parsed;
  if ((parsed?.nationalNumber ?? digits).length <= MAX_SHORT_NUMBER_LENGTH) {
    const problem = `is a short or incomplete number. ${CALL_IT_YOURSELF} Otherwise ask for a full one.`;
    throw refusal("short_number", argument, typed, problem);
  }
  if (!parsed && !/^(\+|00)/.test(text)) {
    const setting = `${context.settingsPath}.defaultCountry`;
    throw ask("country_needed", `has no country code. Ask which country it is in (or the person can set ${setting}).`);
  }
  throw ask("invalid_number", `is not a valid number. ${await hintFor(parsed?.number ?? digits, context)}`);
}

function isCostly(parsed: PhoneNumber): boolean {
  const type = parsed.getType();
  // 976 is North America's traditional pay-per-call exchange, which the metadata does not mark.
  return type === "SHARED_COST" || type === "PERSONAL_NUMBER" || /^\+1\d{3}976/.test(parsed.number);
}

/** Reads a number that will be dialled, and refuses one that must not be. */
export async function screenNumber(argument: string, typed: string, context: CallMyCallContext): Promise<Party> {
  const parsed = await readPhoneNumber(argument, typed, context);
  if (parsed.getType() === "PREMIUM_RATE") {
    throw refusal("premium_number", argument, typed, "is a premium-rate number. Ask for an ordinary one.");
  }
  if (parsed.isNonGeographic() && parsed.countryCallingCode !== INTERNATIONAL_FREEPHONE) {
    const problem = "is on a satellite or other international network. Ask for an ordinary number.";
    throw refusal("satellite_number", argument, typed, problem);
  }
  const allowed = context.settings.allowedCountries.map(countryCode);
  if (allowed.length > 0 && !allowed.includes(parsed.country ?? "")) {
    const rule = `${context.settingsPath}.allowedCountries allows only ${allowed.join(", ")}`;
    throw refusal("country_not_allowed", argument, typed, `is in ${countryName(parsed)}, and ${rule}.`);
  }
  const label = `${parsed.formatInternational()} (${countryName(parsed)})`;
  const { number, country } = parsed;
  return { number, label, isCostly: isCostly(parsed), timeZones: timeZonesOf(number, country) };
}
