const CURRENCY =
  /[A-Z]{0,2}\p{Sc}|(?<!\p{L})(?:[A-Z]{3}|[kK]r\.?|zł|Kč|Ft|Fr\.|Rs\.?|lei|руб\.?|грн|元|円|원)(?!\p{L})/u;
const CODES = new Set([...Intl.supportedValuesOf("currency"), "RMB"]);

/** The sign or code of a currency, where one stands before or after an amount. */
export function currencyIn(text: string): string | undefined {
  const { 0: sign = "", index = 0 } = CURRENCY.exec(text) ?? {};
  const isAtAnEnd = !/\d/.test(text.slice(0, index)) || !/\d/.test(text.slice(index));
  return sign && isAtAnEnd && (!/^[A-Z]{3}$/.test(sign) || CODES.has(sign)) ? sign : undefined;
}
