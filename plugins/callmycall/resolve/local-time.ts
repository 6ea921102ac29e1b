import { formatClock, formatWeekday, offsetAt } from "../../core/index.ts";
import type { Party } from "../model.ts";
import { AREA_CODES } from "./area-codes.ts";

const NIGHT = { from: "22:00", until: "07:00" };

/** Places with dialling codes of their own, whose clocks would otherwise widen the range of a whole country. */
const OUTLYING_PLACES: { numbers: RegExp; zones: RegExp }[] = [
  { numbers: /^\+1808/, zones: /Honolulu/ },
  { numbers: /^\+1907/, zones: /Adak|Anchorage|Juneau|Metlakatla|Nome|Sitka|Yakutat/ },
  { numbers: /^\+34[89]2[28]/, zones: /Canary/ },
  { numbers: /^\+35129[256]/, zones: /Azores/ },
];

/** China keeps one official time, and `Intl` has no zone for the other three. */
const COUNTRY_ZONES: Record<string, string> = {
  CN: "Asia/Shanghai",
  XK: "Europe/Belgrade",
  AC: "Atlantic/St_Helena",
  TA: "Atlantic/St_Helena",
};

/** The zones in which a number may ring. A mobile is taken to be in its own area or country. */
export function timeZonesOf(number: string, country: string | undefined): string[] {
  if (country === undefined) return [];
  if (COUNTRY_ZONES[country]) return [COUNTRY_ZONES[country]];
  const areaCode = country === "US" || country === "CA" ? number.slice(2, 5) : "";
  const byArea = Object.keys(AREA_CODES).filter((zone) => areaCode !== "" && AREA_CODES[zone]?.includes(areaCode));
  if (byArea.length > 0) return byArea;
  const place = OUTLYING_PLACES.find(({ numbers }) => numbers.test(number));
  const all = new Intl.Locale("und", { region: country }).getTimeZones() ?? [];
  return all.filter((zone) => OUTLYING_PLACES.find(({ zones }) => zones.test(zone)) === place);
}

/** Such as `Mon 14:05`, or `Sun 23:05 to Mon 02:05` for a country with several zones. */
export function localTime({ timeZones }: Party, instant: number): string | undefined {
  const westToEast = timeZones.toSorted((a, b) => offsetAt(instant, a) - offsetAt(instant, b));
  const ends = [...westToEast.slice(0, 1), ...westToEast.slice(-1)];
  const times = ends.map((zone) => `${formatWeekday(instant, zone)} ${formatClock(instant, zone)}`);
  return [...new Set(times)].join(" to ") || undefined;
}

/** In any of the zones in which it may ring. */
export function isNight({ timeZones }: Party, instant: number): boolean {
  return timeZones.some((zone) => {
    const time = formatClock(instant, zone);
    return time >= NIGHT.from || time < NIGHT.until;
  });
}
