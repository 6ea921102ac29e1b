import { decimalMarksOf, narrow, readNumber } from "../../core/index.ts";

const SIGN = String.raw`[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|zł|Kč|元|円`;
const PRICE = new RegExp(`^([+-]?)(?:(${SIGN}) ?(.+)|(.+?) ?(${SIGN}))$`, "u");
const CODES = new Set(Intl.supportedValuesOf("currency"));

/** The ways to write a currency: `USD` is also `$`. */
function spellingsOf(currency: string): string[] {
  if (!CODES.has(currency)) return [currency.replace(/\.$/, "")];
  const signs = (["symbol", "narrowSymbol"] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat("en-001", { style: "currency", currency, currencyDisplay })
      .formatToParts(0)
      .flatMap(({ type, value }) => (type === "currency" ? value : [])),
  );
  return [currency, ...signs];
}

/** An amount, with or without a currency at one end. Quire keeps only the number, so that must be the field's own. */
export function readMoney(typed: string, currency?: string): ReturnType<typeof readNumber> {
  const [, minus = "", before, afterSign, beforeSign, after] = PRICE.exec(narrow(typed)) ?? [];
  const [sign, digits] = [before ?? after, `${minus}${afterSign ?? beforeSign}`];
  if (!sign || (/^[A-Z]{3}$/.test(sign) && !CODES.has(sign))) return readNumber(typed);
  if (
    currency &&
    !spellingsOf(sign).includes(narrow(currency)) &&
    !spellingsOf(currency).includes(sign.replace(/\.$/, ""))
  ) {
    return { problem: `is in ${sign}, and the field is in ${currency}` };
  }
  // In a price, a lone point before three digits may well mark thousands.
  if (digits.includes(".") && decimalMarksOf(digits).length > 1) {
    return { problem: `could be ${digits.replace(".", "")} or ${Number(digits)}` };
  }
  return readNumber(digits);
}
