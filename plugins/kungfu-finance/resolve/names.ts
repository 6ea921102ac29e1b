import { fold } from "../../core/index.ts";

/** On the day of a dividend or in the first days of trading, the exchange marks a name and cuts it: XD贵州茅, C思看. */
const DAY_MARK = /^(?:xd|xr|dr|[nc](?=\p{sc=Han}))/iu;
const RISK_MARK = /^s?\*?st/i;
/** Not yet profitable, weighted votes, a depositary receipt: 寒武纪-U, 九号公司-WD. */
const STATUS_MARK = /-[uwd]{1,3}$/i;
const PADDING = / (?=\p{sc=Han})|(?<=\p{sc=Han}) /gu;
const MIN_LABEL_LENGTH = 2;

function comparable(name: string): string {
  return fold(name).replaceAll(" ", "").replace(STATUS_MARK, "");
}

function unmarked(name: string): string {
  return comparable(name).replace(DAY_MARK, "").replace(RISK_MARK, "");
}

export function isDayName(name: string): boolean {
  return DAY_MARK.test(name);
}

export function isSameName(typed: string, known: string): boolean {
  return comparable(typed) === comparable(known);
}

/** Whether two names are the same but for the exchange's marks, and the cut that makes room for one. */
export function isNameOf(label: string, known: string): boolean {
  const isCutFrom = (marked: string, whole: string): boolean => {
    const rest = unmarked(marked);
    return rest !== comparable(marked) && rest.length >= MIN_LABEL_LENGTH && unmarked(whole).startsWith(rest);
  };
  return isSameName(label, known) || isCutFrom(label, known) || isCutFrom(known, label);
}

/** Whether a word beside a code can be meant for its share: people shorten a name (茅台) and add to it. */
export function isLabelOf(label: string, known: string): boolean {
  const [first, second] = [unmarked(label), unmarked(known)];
  return first.length >= MIN_LABEL_LENGTH && (second.includes(first) || first.includes(second));
}

export function unpadded(name: string): string {
  return name.replaceAll(PADDING, "");
}

/** The forms in which Kungfu may hold a name, likeliest first. Exchanges pad some or write them wide: 万 科Ａ. */
export function spellingsOf(name: string): string[] {
  const plain = unpadded(name).toUpperCase();
  const forms = [plain, plain.replace(STATUS_MARK, "").replace(DAY_MARK, "")];
  const wide = (form: string): string => form.replace(/(?<=\p{sc=Han})[AB]$/u, (end) => (end === "A" ? "Ａ" : "Ｂ"));
  return [...new Set([...forms.flatMap((form) => [form, wide(form)]), name])].filter(Boolean);
}
