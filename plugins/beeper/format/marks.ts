import { joinParts, quote } from "../../core/index.ts";
import type { Mark } from "../model.ts";

export function markWords({ excerpt, note }: Mark): string {
  return joinParts([excerpt && quote(excerpt, 100), note && `note ${quote(note, 150)}`], ", ");
}

export function markLine(mark: Mark): string {
  return joinParts([`#${mark.messageID} in ${quote(mark.chatTitle)} (${mark.chatID})`, markWords(mark)], ": ");
}
