import { type BriefingSection, clip, countThatFit, joinParts, oneLine } from "../../core/index.ts";

const MAX_LINES = 12;
const MAX_PRESSING_LINES = 30;
const MAX_LINE_LENGTH = 400;
const MAX_NOTE_LENGTH = 400;

function showSection({ heading, lines, more, note, isPressing }: BriefingSection, budget: number): string {
  const frame = (count: number): string[] => [
    lines.length > 0 ? `${heading} (${lines.length}):` : `${heading}:`,
    joinParts(
      [
        count < lines.length && `… and ${lines.length - count} more: ${more}.`,
        note && oneLine(note, Math.min(MAX_NOTE_LENGTH, Math.floor(budget / 2))),
      ],
      " ",
    ),
  ];
  const room = budget - frame(0).join("\n\n").length;
  const items = lines
    .slice(0, isPressing ? MAX_PRESSING_LINES : MAX_LINES)
    .map((line) => clip(`- ${line}`, Math.max(Math.min(MAX_LINE_LENGTH, room), 40)));
  const count = countThatFit(items, room);
  const [title, footer] = frame(count);
  return joinParts([title, ...items.slice(0, count), footer], "\n");
}

/** The shortest is served first, and each gets an equal share of what is left, so that none crowds out another. */
export function showSections(sections: BriefingSection[], budget: number): string[] {
  const queue = sections.toSorted((a, b) => a.lines.join().length - b.lines.join().length);
  let room = budget;
  const texts = queue.map((section, index) => {
    const text = showSection(section, Math.floor(room / (queue.length - index)) - 2);
    room -= text.length + 2;
    return text;
  });
  return sections.map((section) => texts[queue.indexOf(section)] ?? "");
}
