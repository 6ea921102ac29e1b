// Models of what each app shows. No real app has checked them, so where in doubt they take text for markup.

type Rule = [pattern: RegExp, show: (...groups: string[]) => string];

/** Applies at each place the first rule that matches there. */
function render(text: string, rules: Rule[]) {
  let shown = "";
  for (let index = 0; index < text.length;) {
    let step = { length: 1, text: text[index] };
    for (const [pattern, show] of rules) {
      pattern.lastIndex = index;
      const match = pattern.exec(text);
      if (!match) continue;
      step = { length: match[0].length, text: show(...match.slice(1)) };
      break;
    }
    shown += step.text;
    index += step.length;
  }
  return shown;
}

const mention = (who: string) => `⟨mention of ${who}⟩`;

export const withoutInvisibles = (text: string) => text.replaceAll(/[\u200B\u2060]|\u034F/g, "");

/** Slack reads these before any formatting, so code does not protect them. */
const SLACK_CONTROLS: Rule[] = [
  [/<[@#!]([^<>\n]+)>/y, mention],
  [/<([^<>|\n]+)(?:\|([^<>\n]*))?>/y, (address, label) => `⟨link: ${label ?? address}⟩`],
  [/&(amp|lt|gt);/y, (name) => ({ amp: "&", lt: "<", gt: ">" })[name]!],
];

/** There are no backslash escapes, and no longer runs of backticks. */
const SLACK: Rule[] = [
  [/```\n?([^]+?)\n?```/y, (code) => render(code, SLACK_CONTROLS)],
  [/`([^`\n]+)`/y, (code) => render(code, SLACK_CONTROLS)],
  [/(?<![\p{L}\d])([*_~])(?=\S)(.+?)\1(?![\p{L}\d])/uy, (_mark, inner) => render(inner, SLACK)],
  [/(?<!\w)@(everyone|channel|here)\b/y, mention],
  [/(?<=^|\n)> ?/y, () => ""],
  ...SLACK_CONTROLS,
];

export const shownBySlack = (mrkdwn: string) => withoutInvisibles(render(mrkdwn, SLACK));

/** A block ends at the first three backticks, however long its fence. */
const DISCORD: Rule[] = [
  [/\\([^\p{L}\d\s])/uy, (character) => character],
  [/```(?:[\w+.#-]+\n)?\n*([^\n][^]*?)\n*```/y, (code) => code],
  [/(`+)([^]*?[^`])\1(?!`)/y, (_ticks, code) => code.replaceAll(/^ (?= *`)|(?<=` *) $/g, "")],
  [/(\*\*|__|~~|\|\|)([^]+?)\1/y, (_mark, inner) => render(inner, DISCORD)],
  [/\*(?=\S)([^*]+)\*/y, (inner) => render(inner, DISCORD)],
  [/\b_([^_]+)_\b/y, (inner) => render(inner, DISCORD)],
  [/\[([^\]]+)\]\(https?:[^)]+\)/y, (label) => `⟨link: ${label}⟩`],
  [/<(?:@[!&]?|#)(\d+)>/y, mention],
  [/@(everyone|here)/y, mention],
  [/(?<=^|\n)(?:#{1,3}|-#|>) /y, () => ""],
];

export const shownByDiscord = (markdown: string) => withoutInvisibles(render(markdown, DISCORD));
