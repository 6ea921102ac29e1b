import { expect } from "vitest";
import { setUp } from "../support/fixture.ts";
import type { CallResult, Harness } from "../support/harness.ts";
import type { Example, Kit, World } from "../support/kit.ts";

export const WEB_PAGE = { headers: { "content-type": "text/html" }, text: "<!doctype html><h1>Sign in to Wi-Fi</h1>" };

/** A fresh world with the example's arguments ready, and a way to check that a result leaks and breaks nothing. */
export async function arrange(kit: Kit<any>, example: Example<any>, options: Parameters<typeof setUp>[1] = {}) {
  const { world, worlds, errands } = await setUp(kit, options);
  const args = await example.args(world, errands);
  const key: string | undefined = world.settings.apiKey;
  return {
    world,
    worlds,
    errands,
    args,
    /** An error body that echoes the key, as some services do. */
    echo: { message: `refused ${key ?? "you"}`, detail: `refused ${key ?? "you"}` },
    expectSound: (...results: CallResult[]) => expectSound(errands, key, results),
  };
}

export function expectSound(errands: Harness, key: string | undefined, results: CallResult[]) {
  for (const { text, details, prompt } of results) {
    expect(text.length).toBeGreaterThan(0);
    expect(text.length).toBeLessThanOrEqual(10_000);
    expect(details.error?.code, text).not.toBe("internal_error");
    expect(prompt?.description.length ?? 0).toBeLessThanOrEqual(512);
  }
  if (!key) return;
  expect(JSON.stringify(results)).not.toContain(key);
  expect(errands.storedBytes().includes(key)).toBe(false);
}

export function serversOf(worlds: Map<string, World>) {
  return [...worlds.values()].flatMap(({ server }) => server ?? []);
}

/** Settings with which every service gives up on an answer after `timeoutMs`. */
export function impatient({ options: { services, config } }: Harness, timeoutMs: number) {
  const timed = services.filter(({ settings, spansServices }) => "timeoutMs" in settings.properties && !spansServices);
  return Object.fromEntries(timed.map(({ section }) => [section, { ...(config[section] as object), timeoutMs }]));
}

export function claimsSuccess({ details }: CallResult) {
  return details.ok === true || (details.ok !== false && ["completed", "running"].includes(details.status));
}
