/** What some channel's Markdown may act on: emphasis, links, HTML, entities, emoji codes, or the start of a block. */
const MARKUP =
  /[\\`*~[<|$]|(?<![a-z\d])_|_(?![a-z\d])|&#?\w+;|%[\da-f]{2}|xn--|:[a-z+][\w+-]*:|^\s*(?:[#>+=-]|\d+[.)](?:\s|$))|^\s|\s$/i;

export function hasMarkup(text: string): boolean {
  return MARKUP.test(text);
}

function backticksAround(text: string, atLeast: number): string {
  let longest = atLeast - 1;
  for (const [run] of text.matchAll(/`+/g)) longest = Math.max(longest, run.length);
  return "`".repeat(longest + 1);
}

/** One line that Markdown shows character for character. Backslashes would not do: channels differ on them. */
export function codeSpan(text: string): string {
  const ticks = backticksAround(text, 1);
  // Markdown strips one space from each end. They also keep the host's masking of secrets off the backticks.
  return `${ticks} ${text} ${ticks}`;
}

export function codeBlock(text: string): string {
  const fence = backticksAround(text, 3);
  return `${fence}\n${text}\n${fence}`;
}

/** Several lines that stay as they are in a chat. Only those that need it become code. */
export function literalLines(text: string): string {
  const literal = (line: string): string => {
    const [, bullet = "", rest = ""] = /^(\s*(?:- )?)(.*?)\s*$/s.exec(line) ?? [];
    return bullet.slice(-2) + (hasMarkup(rest) ? codeSpan(rest) : rest);
  };
  return text.split("\n").map(literal).join("\n");
}
