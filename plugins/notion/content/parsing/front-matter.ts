import type { Block } from "../../model/changes.ts";
import { newBlock, MAX_LIST_LENGTH, MAX_SPAN_LENGTH, spansOf, textBlocks } from "../rich-text.ts";

const FIELD = /^([\p{L}\p{N}_][\p{L}\p{N}_ .-]{0,99}):(?:[ \t]+(.*))?$/u;

function unquoted(value: string): string {
  return /^("[^"\\]*"|'[^']*')$/.test(value) ? value.slice(1, -1) : value;
}

/** A table, as on GitHub, where each line is one field. Anything more intricate is shown as the YAML that it is. */
function blocksFor(lines: string[]): Block[] {
  const fields = lines.filter((line) => line.trim()).map((line) => line.length < MAX_SPAN_LENGTH && FIELD.exec(line));
  if (fields.length > MAX_LIST_LENGTH || !fields.every((field) => !!field)) {
    return textBlocks("code", spansOf(lines.join("\n")), { language: "yaml" });
  }
  const row = (group: number): Block =>
    newBlock("table_row", { cells: fields.map((field) => spansOf(unquoted(field[group]?.trim() ?? ""))) });
  return [newBlock("table", { table_width: fields.length, has_column_header: true }, [row(1), row(2)])];
}

/** Takes the YAML off the top of a text. Prose between two rules is not taken for it. */
export function takeFrontMatter(text: string): { blocks: Block[]; rest: string } {
  const end = /^---[ \t]*\n\S/.test(text) ? /\n(?:---|\.\.\.)[ \t]*(?:\n|$)/.exec(text) : null;
  const lines = end ? text.slice(0, end.index).split("\n").slice(1) : [];
  const isYaml =
    lines.some((line) => FIELD.test(line)) && lines.every((line) => /^(?:$|[\s#\]}-]|.+:(\s|$))/.test(line));
  return end && isYaml
    ? { blocks: blocksFor(lines), rest: text.slice(end.index + end[0].length) }
    : { blocks: [], rest: text };
}
