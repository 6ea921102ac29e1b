import { expect } from "vitest";
import type { Fault } from "../stand-ins/server.ts";
import { setUp } from "../support/fixture.ts";
import type { CallOptions } from "../support/harness.ts";
import { kit } from "./kit.ts";

export const BACKENDS = ["api", "cli"];

export const THROTTLED = { status: 429, json: {} };
export const LOST_REPLY: Fault = { on: "write", times: 1, afterEffect: true, answer: "drop" };
export const LOST_REQUEST: Fault = { on: "write", times: 1, answer: "drop" };
export const REFUSAL: Fault = { on: "write", times: 1, answer: { status: 400, json: { message: "Conflict." } } };

/** A fresh workspace that keeps the test's time, and short ways to run batches on it. */
export async function begin(settings: Record<string, unknown> = {}, config: Record<string, unknown> = {}) {
  const { world, errands } = await setUp(kit, { settings, config });
  world.space.now = errands.clock.now;
  const batch = (operations: unknown, how?: CallOptions) => errands.call("notion_batch", { operations }, how);
  return {
    ...world,
    world,
    errands,
    batch,
    resume: (args: object = {}, how?: CallOptions) => errands.call("notion_resume_batch", { run_id: 1, ...args }, how),
    /** Runs a batch that must finish, and resolves to each operation's `data`. */
    async run(...operations: object[]) {
      const { details, text } = await batch(operations);
      expect(details.status, text).toBe("completed");
      return details.results.map(({ data }) => data);
    },
    /** Runs a batch that must be refused before anyone is asked, and resolves to the answer. */
    async refusal(...operations: unknown[]) {
      const sent = world.server.writes().length;
      const { details, text, prompt } = await batch(operations);
      expect(details.error?.code, text).toBe("invalid_operations");
      expect(prompt).toBeUndefined();
      expect(world.server.writes()).toHaveLength(sent);
      return text;
    },
  };
}
