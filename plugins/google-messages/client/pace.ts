import { ErrandError, formatDuration } from "../../core/index.ts";
import type { ArchiveContext } from "../settings.ts";

const SLICE_MS = 5;

/** `node:sqlite` is synchronous, so long reads go a row at a time and hand the event loop back between slices. */
export class Pace {
  readonly #context: ArchiveContext;
  readonly #deadline: number;
  #sliceStart: number;

  constructor(context: ArchiveContext) {
    this.#context = context;
    this.#sliceStart = context.clock.now();
    this.#deadline = this.#sliceStart + context.settings.timeoutMs;
  }

  get isDue(): boolean {
    return this.#context.clock.now() - this.#sliceStart >= SLICE_MS;
  }

  /** Rejects once the call is cancelled or out of time. */
  async rest(): Promise<void> {
    const { clock, signal, settings, settingsPath } = this.#context;
    if (clock.now() > this.#deadline) {
      const limit = `${formatDuration(settings.timeoutMs)} (${settingsPath}.timeoutMs)`;
      throw new ErrandError("timeout", `Reading the archive took over ${limit}. Narrow it by chat or dates.`);
    }
    await clock.sleep(0, signal);
    this.#sliceStart = clock.now();
  }

  async map<Item, Result>(items: Iterable<Item>, convert: (item: Item) => Result): Promise<Result[]> {
    const results = [];
    for (const item of items) {
      results.push(convert(item));
      if (this.isDue) await this.rest();
    }
    return results;
  }
}
