import type { PhoneNumber } from "libphonenumber-js/max";
import { blocked, EarlyReply, ErrandError, quote, tidy, gap } from "../../core/index.ts";
import type { CallContext } from "../settings.ts";

const WRITTEN_NUMBER = /^\+?[ ()]*\p{Nd}[\p{Nd}\p{Pd} ()./−]*$/u;
const LONGEST_SHORT_NUMBER = 6;

/** By calling code. It only words the refusal: no emergency number of any country is a valid full number. */
const EMERGENCY: Record<string, string[]> = {
  1: ["911"],
  33: ["15", "17", "18"],
  44: ["999"],
  49: ["110"],
  61: ["000", "106"],
  81: ["110", "119"],
  86: ["110", "119", "120"],
  91: ["100", "101", "102", "108"],
};
const EMERGENCY_ANYWHERE = "112";
const INTERNATIONAL_FREEPHONE = "800";

export interface Party {
  /** E.164. */
  number: string;
  /** The number in groups, with its country. */
  label: string;
  /** It is no premium number, but of a kind that often costs more than an ordinary call. */
  isCostly: boolean;
}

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

async function parse(text: string, { settings, settingsPath }: CallContext): Promise<PhoneNumber | undefined> {
  // Only the `max` metadata knows every country's premium ranges.
  const { isSupportedCountry, parsePhoneNumberFromString } = await import("libphonenumber-js/max");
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
  if ([EMERGENCY_ANYWHERE, ...Object.values(EMERGENCY).flat()].includes(digits)) return true;
  // Valid numbers may begin with the same digits, as those of Norrköping and Delhi do.
  if (!parsed || parsed.isValid()) return false;
  const { countryCallingCode, nationalNumber } = parsed;
  return [EMERGENCY_ANYWHERE, ...(EMERGENCY[countryCallingCode] ?? [])].some((code) => nationalNumber.startsWith(code));
}

/** A valid full number from what was typed or pasted. Anything doubtful is asked about, never repaired. */
export async function readNumber(argument: string, typed: string, context: CallContext): Promise<PhoneNumber> {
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
    const problem = "is, or begins with, an emergency number. In an emergency the person must call it themselves, now.";
    throw refusal("emergency_number", argument, typed, problem);
  }
  if (parsed?.isValid()) return parsed;
  if ((parsed?.nationalNumber ?? digits).length <= LONGEST_SHORT_NUMBER) {
    throw refusal("short_number", argument, typed, "is a short or incomplete number. Ask for a full one.");
  }
  if (!parsed && !/^(\+|00)/.test(text)) {
    const setting = `${context.settingsPath}.defaultCountry`;
    throw ask("country_needed", `has no country code. Ask which country it is in (or the person can set ${setting}).`);
  }
  throw ask("invalid_number", "is not a valid number. Ask the person to check its digits and its country code.");
}

function isCostly(parsed: PhoneNumber): boolean {
  const type = parsed.getType();
  // 976 is North America's traditional pay-per-call exchange, which the metadata does not mark.
  return type === "SHARED_COST" || type === "PERSONAL_NUMBER" || /^\+1\d{3}976/.test(parsed.number);
}

/** Reads a number that will be dialled, and refuses one that must not be. */
export async function screenNumber(argument: string, typed: string, context: CallContext): Promise<Party> {
  const parsed = await readNumber(argument, typed, context);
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
  return { number: parsed.number, label, isCostly: isCostly(parsed) };
}

/** Why a person must approve dialling these, if one must. */
export function costWarning(parties: (Party | undefined)[]): string | undefined {
  const costly = parties.find((party) => party?.isCostly);
  return costly && `${costly.number} may cost more than an ordinary call.`;
}
