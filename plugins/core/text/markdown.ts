// How to make a text show character for character. Backslashes would not do, since channels differ on them.

/** What some channel's Markdown may act on: emphasis, links, HTML, entities, emoji codes, or the start of a block. */
const MARKUP =
  /[\\`*~[<|$]|(?<![a-z\d])_|_(?![a-z\d])|&#?\w+;|%[\da-f]{2}|xn--|:[a-z+][\w+-]*:|^\s*(?:[#>+=-]|\d+[.)](?:\s|$))|^\s|\s$/i;
/** Discord and Slack notify whoever a bare `@word` names. */
const MENTION = /(?<!\w)@/;
const ZERO_WIDTH_SPACE = "\u200B";
/** Invisible too, and unlike a zero-width space it is not spelled out in a prompt. */
const GRAPHEME_JOINER = "\u034F";

/** The markup of the place where one line will be shown. */
export interface Markup {
  wouldChange(line: string): boolean;
  asCode(line: string): string;
}

function backticksAround(text: string, atLeast: number): string {
  let longest = atLeast - 1;
  for (const [run] of text.matchAll(/`+/g)) longest = Math.max(longest, run.length);
  return "`".repeat(longest + 1);
}

export const COMMON_MARK: Markup = {
  wouldChange: (line) => MARKUP.test(line),
  asCode(line) {
    const ticks = backticksAround(line, 1);
    // Markdown strips one space from each end. They also keep the host's masking of secrets off the backticks.
    return `${ticks} ${line} ${ticks}`;
  },
};

/** The host hands Slack a prompt as it is. This is valid CommonMark too, should another channel get the same prompt. */
const SLACK_PROMPT: Markup = {
  wouldChange: (line) => MARKUP.test(line) || MENTION.test(line) || /[&>]/.test(line),
  asCode(line) {
    const escaped = line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
    const ticks = line.includes("`") ? "```" : "`";
    return `${ticks} ${escaped.replaceAll("`", `\`${GRAPHEME_JOINER}`)} ${ticks}`;
  },
};

/** Undefined where a prompt is shown as plain text. `isForwarded`: other channels get a copy of it. */
export function promptMarkup(channel: string | undefined, isForwarded: boolean): Markup | undefined {
  if (channel === "slack") return SLACK_PROMPT;
  // The host puts Discord's in a code block, but a copy that is read as Markdown could hide words.
  return channel === "discord" && !isForwarded ? undefined : COMMON_MARK;
}

/** These channels end code at the first backticks, whatever opened it, and Slack acts on `<@…>` even in code. */
function defuse(channel: string, text: string): string {
  if (!["slack", "discord", "whatsapp"].includes(channel)) return text;
  return text.replaceAll(channel === "slack" ? /`|<(?=[@#!]|[a-z]+:)/gi : /`/g, `$&${ZERO_WIDTH_SPACE}`);
}

export function fenced(code: string, language = ""): string {
  const fence = backticksAround(code, 3);
  return `${fence}${language}\n${code}\n${fence}`;
}

/** A message that is all code. */
export function codeBlock(channel: string, text: string): string {
  return fenced(defuse(channel, text));
}

/** A message whose lines stay as they are. Only those that need it become code. */
export function literalLines(channel: string, text: string): string {
  const literal = (line: string): string => {
    const [, bullet = "", rest = ""] = /^(\s*(?:- )?)(.*?)\s*$/s.exec(line) ?? [];
    if (channel === "slack" && rest.includes("`")) return codeBlock(channel, bullet.slice(-2) + rest);
    const needsCode = MARKUP.test(rest) || MENTION.test(rest);
    return bullet.slice(-2) + (needsCode ? COMMON_MARK.asCode(defuse(channel, rest)) : rest);
  };
  return text.split("\n").map(literal).join("\n");
}
