import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Service } from "../../plugins/core/index.ts";
import type { StandInServer } from "../stand-ins/server.ts";
import type { Harness } from "./harness.ts";

type Arguments = Record<string, unknown>;

/** A service's stand-in, running and filled with sample data. */
export interface World {
  /** The service's section of the config, pointing at the stand-in. Holds `apiKey` if the service has one. */
  settings: Record<string, unknown>;
  /** The server behind the stand-in, whose fault switches the fault matrix uses. */
  server?: StandInServer;
  stop(): Promise<void>;
}

export interface Step {
  tool: string;
  /** A function is given the `details` of the steps before it. */
  args: Arguments | ((earlier: Record<string, any>[]) => Arguments | Promise<Arguments>);
}

/** A person's request, and the calls that the scripted model makes for it. */
export interface Errand {
  request: string;
  steps: Step[];
  /** The model makes all the calls at once. */
  inOneStep?: boolean;
  /** What the model ends its turn with. Default: the last tool's text. */
  lastWords?: string;
}

export interface Example<State extends World> {
  /** Valid arguments for a fresh world. It may first make calls of its own, to have something to act on. */
  args(world: State, errands: Harness): Arguments | Promise<Arguments>;
  /** The tool never contacts the service, so faults there do not reach it. */
  offline?: boolean;
}

export interface WriteExample<State extends World> extends Example<State> {
  /** How many times the example's effect has happened, counted at the stand-in. 0 before the call. */
  effects(world: State, errands: Harness): number;
  /** The same errand as a model might retry it: in other words, and only a part of it. `effects` counts these too. */
  retries?: Partial<Record<"reworded" | "partial", (args: any, world: State) => Arguments>>;
  /**
   * Calls that between them use every argument, and one whose words are too long for a prompt if the tool takes any.
   * Default: `args`.
   */
  fullest?: ((world: State, errands: Harness) => Arguments | Promise<Arguments>)[];
  /** Its undo also takes back what `args` did first. */
  undoesMore?: boolean;
  /** Arguments whose value the prompt shows in another form, each with that form. */
  shownAs?: Record<string, RegExp>;
}

/** An everyday request, with what it should take and how to tell that it was done. */
export interface Scenario<State extends World = any> {
  /** One sentence, as a person would type it. A real model gets nothing else. */
  request: string;
  /** Adds to a fresh world what the request is about. */
  arrange?(world: State, worlds: Map<string, any>, errands: Harness): unknown;
  /** The calls of a model that follows the playbook. A function is given the `details` and texts of those before. */
  steps: { tool: string; args: Arguments | ((earlier: { details: any; text: string }[]) => Arguments) }[];
  /** How many approvals it takes: 1 for a change, 0 for a question. */
  prompts: 0 | 1;
  /** Throws unless the stand-in, or for a question the final answer, shows that it was done. Uses `node:assert`. */
  check(outcome: { world: State; worlds: Map<string, any>; answer: string }): void;
}

/** All that the shared suites, the demo and the benchmarks need to know about a service. */
export interface Kit<State extends World = World> {
  service: Service<any>;
  /** The services that it draws on, which are set up beside it. */
  companions?: Kit<any>[];
  /** `folder` is empty and the stand-in's own. */
  start(folder: string): Promise<State>;
  /** All that the stand-in holds, but for what no undo can restore. A service whose writes can be undone has this. */
  contents?(world: State): unknown;
  /** What `npm start` asks for, in a fresh world. */
  errands: Errand[];
  /** One for every `read` and `local` tool. */
  reads: Record<string, Example<State>>;
  /** One for every `write` tool. */
  writes: Record<string, WriteExample<State>>;
}

const TEST_ROOT = join(import.meta.dirname, "..");

export async function loadService(id: string): Promise<Service> {
  const exported: Service[] = Object.values(await import(join(TEST_ROOT, "../plugins", id, "index.ts")));
  return exported.find((value) => value.id === id)!;
}

/** Every `test/<service>/kit.ts` with the overview's last, or those that `ERRANDS_ONLY=quire,notion` names. */
export async function loadKits({ all = false } = {}): Promise<Kit<any>[]> {
  const only = all ? undefined : process.env.ERRANDS_ONLY?.split(",");
  const paths = readdirSync(TEST_ROOT)
    .filter((name) => name !== "support" && (only?.includes(name) ?? true))
    .toSorted((a, b) => Number(a === "overview") - Number(b === "overview"))
    .map((name) => join(TEST_ROOT, name, "kit.ts"));
  return Promise.all(paths.filter(existsSync).map(async (path) => (await import(path)).kit));
}

/** Every service at once, under the name of the one that spans them. */
export async function kitOfAll(): Promise<Kit<any>> {
  const kits = await loadKits({ all: true });
  return { ...kits.at(-1)!, companions: kits.slice(0, -1) };
}

/** The everyday requests of each service, and then those that take several writes. `ERRANDS_ONLY=groups` names those. */
export async function loadScenarios(): Promise<{ title: string; kit: Kit<any>; scenarios: Scenario[] }[]> {
  const sets = (await loadKits()).map((kit) => ({ title: kit.service.title, kit, folder: kit.service.id }));
  const hasGroups = process.env.ERRANDS_ONLY?.split(",").includes("groups") ?? true;
  if (hasGroups) sets.push({ title: "Several writes", kit: await kitOfAll(), folder: "groups" });
  return Promise.all(
    sets.map(async ({ folder, ...set }) => ({
      ...set,
      scenarios: (await import(join(TEST_ROOT, folder, "scenarios.ts"))).scenarios,
    })),
  );
}

/** A fresh stand-in for each kit under `folder`, by service id, and the config sections that point at them. */
export async function startWorlds(kits: Kit<any>[], folder: string) {
  const worlds = new Map<string, any>();
  const sections: Record<string, Record<string, unknown>> = {};
  for (const { service, start } of kits) {
    const own = join(folder, "worlds", service.id);
    mkdirSync(own, { recursive: true });
    const world = await start(own);
    worlds.set(service.id, world);
    sections[service.section] = { ...world.settings };
  }
  const stop = async () => {
    await Promise.all([...worlds.values()].map((world) => world.stop()));
  };
  return { worlds, sections, stop };
}
