const BYTE_ORDER_MARKS = [
  ["\u00EF\u00BB\u00BF", "utf-8"],
  ["\u00FF\u00FE", "utf-16le"],
  ["\u00FE\u00FF", "utf-16be"],
] as const;

/** What a file says of its encoding: by its byte-order mark, or by the zero byte that UTF-16 gives all of ASCII. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString("latin1", 0, 1024);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const zeros = [...start.matchAll(/\0/g)];
  const opensWithZero = (zeros[0]?.index ?? Infinity) < 2;
  if (marked || (!opensWithZero && zeros.length <= start.length / 50)) return marked;
  return zeros.filter(({ index }) => index % 2 === 1).length > zeros.length / 2 ? "utf-16le" : "utf-16be";
}
