// The steps of a group are all planned before any runs. Two batches in one may therefore not meet, unless both only add.
import { invalidInput, valueAt } from "../../core/index.ts";
import { stringAt } from "../content/rich-text.ts";
import { type BatchChange, isCreation, stepPointedAt } from "../model/changes.ts";
import type { Places } from "../model/runs.ts";
import type { NotionContext } from "../settings.ts";

/** With more than this, a batch is taken to meet any other. */
const MAX_PLACES = 1000;

export class Footprint {
  readonly #places = new Map<string, Places[string]>();

  restsOn(ids: string[]): void {
    for (const id of ids) this.#mark(id, "rests");
  }

  uses(id: string): void {
    this.#mark(id, "adds");
  }

  note(change: BatchChange): void {
    this.#mark(change.target, isCreation(change) ? "adds" : "rests");
    for (const field of ["parent", "databaseId", "after", "before"]) this.#mark(stringAt(change, field), "adds");
  }

  get places(): Places | undefined {
    return this.#places.size > MAX_PLACES ? undefined : Object.fromEntries(this.#places);
  }

  /** Refuses a batch whose plan an earlier step of its group may put out of date. */
  async assertApart({ group }: NotionContext): Promise<void> {
    const own = this.places;
    for (const { action } of await group.earlier()) {
      const theirs = valueAt(action, "places") as Places | undefined;
      const meets = ([id, use]: [string, string]): boolean =>
        theirs?.[id] !== undefined && [use, theirs[id]].includes("rests");
      if (own && theirs && !Object.entries(own).some(meets)) continue;
      throw invalidInput(
        "An earlier Notion step may change what this one was checked against. Put the operations of both in one " +
          "notion_batch step, where later ones see earlier ones, or make this call afterwards.",
      );
    }
  }

  #mark(id: string | undefined, use: Places[string]): void {
    if (id === undefined || stepPointedAt(id) !== undefined || this.#places.size > MAX_PLACES) return;
    if (this.#places.get(id) !== "rests") this.#places.set(id, use);
  }
}
