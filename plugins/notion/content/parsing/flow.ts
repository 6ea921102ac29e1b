import type { Block } from "../../model/changes.ts";
import type { Annotations, TextBlockType } from "../../model/official.ts";
import { codeLanguage } from "../languages.ts";
import { MAX_LIST_LENGTH, plainText, type Span, spansOf, textBlocks } from "../rich-text.ts";

export interface Look {
  annotations?: Annotations;
  url?: string;
}

/** Gathers running text into blocks. An image or a tag such as `<p>` ends one block and starts the next. */
export class Flow {
  readonly #blocks: Block[] = [];
  #type: TextBlockType;
  #spans: Span[] = [];
  #words = "";
  #look: Look = {};
  /** Whether the block so far has more than spaces, in this portion or an earlier one. */
  #hasBegun = false;

  constructor(type: TextBlockType) {
    this.#type = type;
  }

  get type(): TextBlockType {
    return this.#type;
  }

  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  write(text: string, look: Look): void {
    const words = this.#hasBegun ? text : text.replace(this.#type === "code" ? /^\n/ : /^[ \t\n]+/, "");
    if (words === "") return;
    if (look !== this.#look) this.#endRun();
    this.#look = look;
    this.#words += words;
    this.#hasBegun = true;
  }

  addSpan(span: Span): void {
    this.#endRun();
    this.#spans.push(span);
    this.#hasBegun = true;
  }

  addBlock(block: Block): void {
    this.start(this.#type);
    this.#blocks.push(block);
  }

  /** Ends the block so far, and starts one of this type. */
  start(type: TextBlockType): void {
    this.#words = this.#look.annotations?.code && this.#type !== "code" ? this.#words : this.#words.trimEnd();
    this.#endRun();
    if (plainText(this.#spans).trim() || this.#spans.some((span) => !("text" in span))) this.#emit(this.#spans);
    [this.#type, this.#spans, this.#hasBegun] = [type, [], false];
  }

  finish(): Block[] {
    this.start(this.#type);
    return this.#blocks;
  }

  #endRun(): void {
    this.#spans.push(...spansOf(this.#words, this.#look.annotations, this.#look.url));
    this.#words = "";
    while (this.#spans.length > MAX_LIST_LENGTH) this.#emit(this.#spans.splice(0, MAX_LIST_LENGTH));
  }

  #emit(spans: Span[]): void {
    const type = this.#type;
    this.#blocks.push(
      ...(type === "code" ? textBlocks(type, spans, { language: codeLanguage() }) : textBlocks(type, spans, {})),
    );
  }
}
