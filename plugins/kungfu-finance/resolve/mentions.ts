import { oneLine } from "../../core/index.ts";
import type { Listing } from "../model.ts";
import type { Code, Token } from "./tokens.ts";

const MAX_INPUT_LENGTH = 60;

/** One share as a person wrote it. `labels` are the words beside a code, one of which should be its name. */
export type Mention = { input: string } & (
  | { listing: Listing; labels: string[] }
  | { name: string }
  | { flaw: "short_code" | "beijing" | "unreadable" }
);

/** Codes and words on one line. Only Kungfu can say whether a word is the name of a code, or another share. */
export interface MixedRow {
  input: string;
  tokens: Token[];
  /** `table`: its other cells are surely no shares. `row`: it stands alone, with a table's signs. `line`: without. */
  standsIn: "table" | "row" | "line";
}

/** Rows of words alone. They are a list if Kungfu knows every word as a share. */
export interface WordGrid {
  input: string;
  words: Token[];
}

/** A row whose share the text leaves open. The whole list goes back to the model. */
export interface UnclearRow {
  input: string;
  isUnclear: true;
}

/** A title, a total or a cell that was taken for no share. The person is told of it. */
export interface Unread {
  input: string;
  isUnread: true;
}

/** What a piece of a list is, as far as its text shows. */
export type Piece = Mention | MixedRow | WordGrid | UnclearRow | Unread;

export function inputOf(text: string): string {
  return oneLine(text, MAX_INPUT_LENGTH);
}

export function unclear({ text }: { text: string }): UnclearRow {
  return { input: inputOf(text), isUnclear: true };
}

export function unread({ text }: { text: string }): Unread {
  return { input: inputOf(text), isUnread: true };
}

export function codeMention(input: string, { listing, label }: Code, labels: string[] = []): Mention {
  if (listing.exchange_id === "BSE") return { input, flaw: "beijing" };
  return { input, listing, labels: label ? [label] : labels };
}

/** A short number is never padded: 700 may be 000700 without its zeros, or Tencent in Hong Kong. */
export function mentionOf(token: Token, input = inputOf(token.text)): Mention {
  if (token.kind === "code") return codeMention(input, token);
  if (token.kind === "word") return { input, name: token.text };
  return { input, flaw: /^\d{1,5}$/.test(token.text) ? "short_code" : "unreadable" };
}

/** A bare code beside the same one with its exchange says nothing more. */
export function distinctCodes(codes: Code[]): Code[] {
  const byDigits = Map.groupBy(codes, ({ listing }) => listing.instrument_id);
  return [...byDigits.values()].flatMap((same) => same.find(({ hasExchange }) => hasExchange) ?? same.slice(0, 1));
}
