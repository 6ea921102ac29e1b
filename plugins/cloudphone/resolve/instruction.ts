import { fold, gap, quote } from "../../core/index.ts";

const SCREENSHOT =
  /screen ?(shot|cap(ture)?|grab)s?|snapshots?|(capture|grab|picture|photo)(?=( \w+){0,4} screen\b)|截个?图|截个?屏|截[取一]|屏幕快照/g;
const ENGLISH_FILLER =
  /\b(please|thanks?|just|home|can|could|you|take|make|get|grab|capture|send|show|give|return|me|it|a|an|the|my|this|of|to|for|from|on|and|then|now|quick|current|cloud|phone|device|screen|page|display)(['’]s)?\b/g;
const CHINESE_FILLER =
  /麻烦|谢谢|桌面|一下|当前|现在|手机|屏幕|页面|界面|画面|看看|[请帮给我把一个张下云的发并图吧看]/g;

/** Whether nothing but a picture of the screen is asked for. A task's result cannot carry one. */
export function asksOnlyForScreenshot(instruction: string): boolean {
  const text = fold(instruction);
  const rest = text.replaceAll(SCREENSHOT, " ");
  return rest !== text && !/[\p{L}\p{N}]/u.test(rest.replaceAll(ENGLISH_FILLER, "").replaceAll(CHINESE_FILLER, ""));
}

/** The service's code for the language that was named, else for the one that the instruction is written in. */
export async function languageOf(instruction: string, named: string | undefined): Promise<"cn" | "en"> {
  if (named !== undefined) {
    if (
      /^(cn|zh([-_]\w+)*|(simplified |mandarin )?chinese|mandarin|(简体)?中文|[汉漢][语語]|普通[话話])$/.test(
        fold(named),
      )
    )
      return "cn";
    if (/^(en([-_]\w+)*|english|英[文语語])$/.test(fold(named))) return "en";
    const problem = `lang ${quote(named, 20)} is not one that the phone agent has. Give cn or en, or leave it out.`;
    throw gap("lang", "unknown_language", problem);
  }
  // Quoted words are what to type or look for, and app names are often in the other language.
  const own = instruction.replaceAll(/"[^"]*"|“[^“”]*”|「[^「」]*」/g, " ").trim() || instruction;
  const count = (pattern: RegExp): number => own.match(pattern)?.length ?? 0;
  const characters = count(/\p{sc=Han}/gu);
  const opensInChinese = /^\P{L}*\p{sc=Han}/u.test(own);
  return opensInChinese || characters > 2 * count(/\p{sc=Latin}+/gu) ? "cn" : "en";
}
