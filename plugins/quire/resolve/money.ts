import { currencyIn, decimalMarksOf, narrow, readNumber } from "../../core/index.ts";

/** The ways to write a currency: `USD` is also `$`. */
function spellingsOf(currency: string): string[] {
  if (!/^[A-Z]{3}$/.test(currency)) return [currency.replace(/\.$/, "")];
  const signs = (["symbol", "narrowSymbol"] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat("en-001", { style: "currency", currency, currencyDisplay })
      .formatToParts(0)
      .flatMap(({ type, value }) => (type === "currency" ? value : [])),
  );
  return [currency, ...signs];
}

/** A lone point before three digits may well mark thousands. */
function readPlain(digits: string): ReturnType<typeof readNumber> {
  if (!digits.includes(".") || decimalMarksOf(digits).length < 2) return readNumber(digits);
  return { problem: `could be ${digits.replace(".", "")} or ${Number(digits)}` };
}

/** An amount, with or without a currency at one end. Quire keeps only the number, so that must be the field's own. */
export function readMoney(typed: string, currency?: string): ReturnType<typeof readNumber> {
  const sign = currencyIn(narrow(typed));
  if (!sign) return readPlain(narrow(typed));
  const digits = narrow(typed)
    .replace(sign, "")
    .trim()
    .replace(/^([+-]) /, "$1");
  if (
    currency &&
    !spellingsOf(sign).includes(narrow(currency)) &&
    !spellingsOf(currency).includes(sign.replace(/\.$/, ""))
  ) {
    return { problem: `is in ${sign}, and the field is in ${currency}` };
  }
  return readPlain(digits);
}

/** A number, with or without a per cent sign. */
export function readQuantity(typed: string, isPercent = false): ReturnType<typeof readNumber> {
  const digits = narrow(typed).replace(/ ?%$/, "");
  const reading = readPlain(digits);
  if ("problem" in reading || !isPercent) return reading;
  if (digits !== narrow(typed)) return { value: Number((reading.value / 100).toPrecision(15)) };
  return Math.abs(reading.value) <= 1 ? reading : { problem: `could be ${digits}% or ${reading.value * 100}%` };
}
