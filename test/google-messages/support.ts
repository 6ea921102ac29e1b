import { onTestFinished, vi } from "vitest";
import { startGoogleMessages } from "../stand-ins/google-messages/index.ts";
import { setUp, type SetUpOptions } from "../support/fixture.ts";
import type { Harness } from "../support/harness.ts";
import { kit } from "./kit.ts";

export const BACKENDS = ["auto", "cli"];
export const NOON = Date.UTC(2026, 3, 29, 12);

type Options = SetUpOptions & { backend?: string; schema?: number; samples?: boolean };

/** `setUp` with a choice of backend and archive. `texts` gives the bodies that a call finds, in its order. */
export async function open({ backend, schema, samples, ...options }: Options = {}) {
  const start = (folder: string) => startGoogleMessages(folder, { schema, samples });
  const { world, errands } = await setUp({ ...kit, start }, { ...options, settings: { backend, ...options.settings } });
  const texts = async (tool: string, args: object): Promise<string[]> => {
    const { text, details } = await errands.call(tool, { ...args, format: "json" });
    if (!details.items) throw new Error(text);
    return details.items.map((item) => item.text);
  };
  return { world, errands, texts, search: (query: string, args = {}) => texts("gmessages_search", { query, ...args }) };
}

/** Every page of a call, following its cursor. */
export async function allPages(errands: Harness, tool: string, args: object) {
  const pages = [await errands.call(tool, args)];
  for (let cursor; (cursor = pages.at(-1)!.details.cursor);) pages.push(await errands.call(tool, { ...args, cursor }));
  return pages;
}

/** Each look at the clock takes `ms`, as if the disk were slow. `atLook` is told how many there have been. */
export function slowDown(ms: number, atLook?: (looks: number) => void) {
  let [now, looks] = [performance.now(), 0];
  const spy = vi.spyOn(performance, "now").mockImplementation(() => (atLook?.((looks += 1)), (now += ms)));
  onTestFinished(() => spy.mockRestore());
}

export const idsIn = (text: string) => Array.from(text.matchAll(/ #(\w+)$/gm), ([, id]) => id);
