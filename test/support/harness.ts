import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { commandsOf, createTerminal } from "../../plugins/core/host/commands.ts";
import type { Context, Service } from "../../plugins/core/index.ts";
import type { Chat, Post } from "../../plugins/core/replies/chat.ts";
import type { Reader } from "../../plugins/core/replies/readers.ts";
import type { Sender } from "../../plugins/core/runtime/access.ts";
import { answerChatCommand } from "../../plugins/core/runtime/chat-command.ts";
import { Installation } from "../../plugins/core/runtime/installation.ts";
import { Reporter } from "../../plugins/core/runtime/reporter.ts";
import { Runtime } from "../../plugins/core/runtime/runtime.ts";
import { GRACE_MS } from "../../plugins/core/state/follow-ups.ts";
import { type Clock, systemClock } from "../../plugins/core/time/clock.ts";
import type { ApprovalRequest } from "../../plugins/core/writes/gate.ts";
import { linesInFull, showPrompt, type ShownPrompt } from "../../plugins/core/writes/prompt.ts";
import { undeclaredFields } from "./fields.ts";

export interface HarnessOptions {
  services: Service<any>[];
  /** `plugins.entries.errands.config`. The time zone defaults to UTC. */
  config: Record<string, unknown>;
  /** Holds the state and the workspace. Two harnesses on one folder are two copies of the plugin. */
  folder: string;
  /** Default: inside `folder`. */
  workspace?: string;
  hostConfig?: unknown;
  env?: Record<string, string>;
  clock?: TestClock;
  /** `openclaw.json` as it is on the disk. */
  savedConfig?: () => Promise<unknown>;
}

export interface CallOptions {
  /** What happens at the prompt. `no-hook`: the host never ran the approval hook. Default `allow`. */
  approval?: "allow" | "deny" | "no-hook";
  /** Runs while the prompt is open. */
  atPrompt?: () => unknown;
  /** Runs between the approval hook and the tool. */
  meanwhile?: () => unknown;
  onProgress?: (text: string) => void;
  deliver?: (post: Post) => Promise<void>;
  chat?: Chat;
  /** As in an agent turn, where the host would cut the tool. */
  timeLimitMs?: number;
  /** Calls with the same turn are made in one step of the model. */
  turn?: string;
  signal?: AbortSignal;
  sender?: Sender;
  session?: string;
  reader?: Reader;
  /** Shared by the calls of one cell of Code Mode. */
  cellWrites?: number[];
  workspaceMount?: string;
  hostRefusal?: (tool: string) => string | undefined;
}

export interface CallResult {
  text: string;
  details: Record<string, any>;
  /** Undefined when nobody was asked. */
  prompt: ShownPrompt | undefined;
  /** What an approver in a chat is sent before a prompt that does not hold everything. */
  inFull: string | undefined;
  progress: string[];
  pictures: { data: string; mimeType: string }[];
}

/** `advance` lets time pass. `set` and `jump` set the machine's clock. */
export type TestClock = Clock & { advance(ms: number): void; set(time: string): void; jump(ms: number): void };

/** Real time, except that a sleep takes a moment and moves the clock on by its full length. */
export function createTestClock(): TestClock {
  let skipped = 0;
  let error = 0;
  return {
    now: () => Date.now() + skipped + error,
    elapsed: () => performance.now() + skipped,
    advance: (ms) => void (skipped += Math.round(ms)),
    set: (time) => void (error = Date.parse(time) - Date.now() - skipped),
    jump: (ms) => void (error += Math.round(ms)),
    async sleep(ms, signal) {
      const wakeAt = skipped + Math.round(ms);
      await systemClock.sleep(0, signal);
      skipped = Math.max(skipped, wakeAt);
    },
  };
}

/** As it reads once a channel has rendered it. */
function shown({ prompt, warning }: ApprovalRequest) {
  const { isWhole, ...rest } = showPrompt(prompt, warning);
  return { prompt: rest, inFull: () => (isWhole ? undefined : [...linesInFull(prompt)].join("\n")) };
}

export type Harness = ReturnType<typeof createHarness>;

/** Errands without the host: each call goes through the approval hook and then the tool, as in a gateway. */
export function createHarness(options: HarnessOptions) {
  const { services, config, folder, hostConfig = {}, clock = createTestClock() } = options;
  const { workspace = join(folder, "workspace") } = options;
  mkdirSync(workspace, { recursive: true });
  const installation = new Installation(
    { id: "errands", name: "Errands", description: "", services },
    {
      pluginConfig: { timeZone: "UTC", ...config },
      hostConfig,
      stateDir: folder,
      savedConfig: options.savedConfig,
      clock,
      env: { HOME: folder, ...options.env },
    },
  );
  const warnings: string[] = [];
  const runtime = new Runtime(installation, (message) => warnings.push(message));

  return {
    runtime,
    installation,
    clock,
    folder,
    workspace,
    options,
    /** Defects: what the plugin logged, and result fields that a tool has not declared. */
    warnings,
    offered: () => runtime.offeredTools().map(({ name }) => name),
    /** Newest first. */
    journal: () => installation.journal.list({ limit: 1000 }),
    context: <Settings>(service: Service<Settings>) => installation.contextFor(service) as Context<Settings>,

    /** After a denial the tool is run all the same, to show that it refuses by itself. */
    async call(tool: string, args: unknown = {}, how: CallOptions = {}): Promise<CallResult> {
      const { approval = "allow", sender = { isOwner: true }, session = "main", signal, chat, turn, timeLimitMs } = how;
      const progress: string[] = [];
      const call = {
        id: randomUUID(),
        tool,
        args,
        sender,
        session,
        signal,
        chat,
        turn,
        timeLimitMs,
        workspaceDir: workspace,
        workspaceMount: how.workspaceMount,
        reader: how.reader,
        cellWrites: how.cellWrites,
        hostRefusal: how.hostRefusal,
      };
      const request = approval === "no-hook" ? undefined : await runtime.review(call);
      if (request) await how.atPrompt?.();
      request?.resolve(approval === "allow" ? "approved" : "denied");
      await how.meanwhile?.();
      const report = (text: string) => (how.onProgress ? how.onProgress(text) : void progress.push(text));
      const { content, details } = await runtime.execute({ ...call, progress: report, post: how.deliver });
      const { prompt, inFull } = request ? shown(request) : { prompt: undefined, inFull: () => undefined };
      const [{ text }, ...pictures] = content;
      if (how.reader !== "code") warnings.push(...undeclaredFields(services, tool, details));
      return {
        text,
        details,
        prompt,
        progress,
        pictures,
        get inFull() {
          return inFull();
        },
      };
    },

    /** Sends `/errands …` as the owner. */
    slash: (words = "") => answerChatCommand(runtime, "errands", words, { isOwner: true }),

    /** One round of `reportBack`, once the turn's grace is over. Resolves to what was posted. */
    async reportBack() {
      const posted: { chat: Chat; text: string }[] = [];
      clock.advance(GRACE_MS);
      await new Reporter(runtime, async (chat, text) => void posted.push({ chat, text })).round(
        new AbortController().signal,
      );
      return posted;
    },

    /** Runs a subcommand of `openclaw errands`, with `confirm` as the answer at the terminal. */
    async command(name: string, flags: Record<string, unknown>, confirm = true) {
      const [printed, prompts] = [[] as string[], [] as ShownPrompt[]];
      const ask = async (request: ApprovalRequest) => prompts.push(shown(request).prompt) > 0 && confirm;
      const file = { read: async () => structuredClone(hostConfig), change: async (edit) => edit(hostConfig) };
      const command = commandsOf(installation.bundle, () => runtime, file).find((each) => each.name === name)!;
      const terminal = createTerminal(runtime, { approve: ask, agree: async () => confirm }, (text) =>
        printed.push(text),
      );
      return { code: await command.run(flags, terminal), output: printed.join("\n"), prompts };
    },

    /** Runs an approved call in a process of its own on the same state, to be killed like a gateway, or to die between two steps. */
    spawnCall(tool: string, args: unknown, diesAfter?: number) {
      const job = { ids: services.map(({ id }) => id), config, folder, env: options.env, tool, args, diesAfter };
      const child = spawn(process.execPath, [join(import.meta.dirname, "child.ts")], { stdio: "pipe" });
      child.stdin.end(JSON.stringify(job));
      child.stderr.pipe(process.stderr);
      const exited = once(child, "exit");
      return { exited, kill: () => (child.kill("SIGKILL"), exited) };
    },

    /** Every byte of the state file and its log, to search for what must not be stored. */
    storedBytes() {
      const state = join(folder, "errands");
      const files = existsSync(state) ? readdirSync(state).filter((name) => !name.endsWith("-shm")) : [];
      return Buffer.concat(files.map((name) => readFileSync(join(state, name))));
    },
    close: () => installation.close(),
  };
}
