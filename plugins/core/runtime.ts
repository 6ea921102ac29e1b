import { refuseSender, type Sender, senderLabel } from "./access.ts";
import { SECOND } from "./clock.ts";
import { type Context, withDeadline } from "./context.ts";
import { EarlyReply, ErrandError, replyForError, throwIfAborted } from "./errors.ts";
import type { CallScope, Installation } from "./installation.ts";
import { fingerprint } from "./json.ts";
import { blocked, type Details, failed, hasSucceeded, type Reply } from "./reply.ts";
import type { Service } from "./service.ts";
import { configPath } from "./settings.ts";
import { ifStateWorks } from "./state/cache.ts";
import { statusTool } from "./status.ts";
import { quote } from "./text/text.ts";
import { readArguments } from "./tools/arguments.ts";
import { render, type ToolResult } from "./tools/render.ts";
import type { Tool, WriteTool } from "./tools/tool.ts";
import { propose, refuseUnapproved, type Verdict } from "./writes/consent.ts";
import { Grants } from "./writes/grants.ts";
import { perform } from "./writes/perform.ts";
import type { ShownPrompt } from "./writes/prompt.ts";

/** Planning ends with a reply of our own before the host gives up on the hook. */
export const PLAN_DEADLINE_MS = 80 * SECOND;

export interface Call extends CallScope {
  id: string;
  tool: string;
  args: unknown;
  sender: Sender;
  assertCurrent?: () => void;
}

export interface ApprovalRequest extends ShownPrompt {
  resolve: (approved: boolean) => void;
}

interface Entry {
  tool: Tool;
  service: Service;
}

/** Takes a call through every rule, whichever way it came in: an agent turn, a direct invocation or a command. */
export class Runtime {
  readonly installation: Installation;
  readonly #entries: Map<string, Entry>;
  readonly #status: Tool;
  readonly #grants: Grants;
  readonly #warn: (message: string) => void;

  constructor(installation: Installation, warn: (message: string) => void) {
    this.installation = installation;
    this.#warn = (message) => warn(installation.redact(message));
    this.#grants = new Grants(installation.coreStore, installation.clock);
    this.#status = statusTool(installation.bundle, () => installation.report());
    const entries = installation.bundle.services.flatMap((service) => {
      return [this.#status, ...service.tools].map((tool) => [tool.name, { tool, service }] as const);
    });
    this.#entries = new Map(entries);
  }

  /** What the model is shown: nothing for a service that is not set up, and no write under `readOnly`. */
  offeredTools(): Tool[] {
    const { readOnly } = this.installation.general;
    const ready = this.installation.readyServices();
    const sources = ready.filter(({ spansServices }) => !spansServices);
    const tools = ready.flatMap((service) => service.tools).filter(({ drawsOn }) => !drawsOn || sources.some(drawsOn));
    return [this.#status, ...tools.filter(({ effect }) => !readOnly || effect !== "write")];
  }

  /** The approval hook: plans a write and leaves the verdict for `execute`. Resolves to the prompt, if one is due. */
  async review(call: Call): Promise<ApprovalRequest | undefined> {
    const entry = this.#entries.get(call.tool);
    if (entry?.tool.effect !== "write") return undefined;
    const { tool, service } = entry;

    let args: Details;
    try {
      args = this.#admit(entry, call);
    } catch {
      // `execute` comes to the same refusal, and can put it in a reply.
      return undefined;
    }
    const verdict = await this.#propose(tool, args, this.installation.contextFor(service, call));
    const prompt = "proposal" in verdict && !verdict.proposal.rule ? verdict.proposal.prompt : undefined;
    const grant = ifStateWorks(() => this.#grants.issue(grantKey(call, args), verdict, !prompt));
    if (!prompt || grant === undefined) return undefined;
    return { ...prompt, resolve: (approved) => ifStateWorks(() => this.#grants.resolve(grant, approved)) };
  }

  /** Never rejects: over a direct invocation the host would drop the message. */
  async execute(call: Call): Promise<ToolResult> {
    const { redact } = this.installation;
    const entry = this.#entries.get(call.tool);
    if (!entry) {
      const reply = failed("unknown_tool", `Errands has no tool ${quote(call.tool, 80)}.`);
      return render(reply, { redact, untrusted: false, json: false });
    }
    const { tool, service } = entry;
    const reply = await this.#answer(entry, call).catch((error: unknown) => this.#explain(error));
    if (tool === this.#status) return render(reply, { redact, untrusted: false, json: false });
    const rendering = { redact, untrusted: tool.untrusted === true, json: service.jsonReplies === true };
    return render(service.present?.(reply, tool.name) ?? reply, rendering);
  }

  #admit({ tool, service }: Entry, call: Call): Details {
    const { general, bundle } = this.installation;
    const refusal = refuseSender(call.sender, general.allowSenders, configPath(bundle));
    if (refusal) throw new EarlyReply(refusal);
    if (tool.effect === "write" && general.readOnly) {
      throw new EarlyReply(blocked("read_only", `Nothing was done: ${configPath(bundle)}.readOnly is on.`));
    }
    const readiness = tool === this.#status ? undefined : this.installation.readiness(service);
    if (readiness && readiness.state !== "ready") {
      throw new ErrandError(readiness.state, `${service.title} is not available. ${readiness.nextStep}`);
    }
    return readArguments(tool, call.args);
  }

  async #answer(entry: Entry, call: Call): Promise<Reply> {
    const { tool, service } = entry;
    const args = this.#admit(entry, call);
    const context = this.installation.contextFor(service, call);
    if (tool.effect !== "write") {
      throwIfAborted(context.signal);
      return tool.run(args, context);
    }

    const granted = this.#grants.take(grantKey(call, args));
    const verdict = granted ?? (await this.#propose(tool, args, context));
    if ("reply" in verdict) return verdict.reply;
    if (!granted && !verdict.proposal.rule) return refuseUnapproved(verdict.proposal);
    const requester = { label: senderLabel(call.sender), assertCurrent: call.assertCurrent };
    const reply = await perform(tool, verdict.proposal, requester, context);
    if (!tool.afterwards || !hasSucceeded(reply)) return reply;
    return tool.afterwards(reply, args, context).catch(() => reply);
  }

  #propose(tool: WriteTool, args: Details, context: Context): Promise<Verdict> {
    return propose(tool, args, withDeadline(context, PLAN_DEADLINE_MS), this.installation.general.autoApprove).catch(
      (error: unknown) => ({ reply: this.#explain(error) }),
    );
  }

  #explain(error: unknown): Reply {
    const isExpected = error instanceof ErrandError || error instanceof EarlyReply;
    if (!isExpected) this.#warn(`Unexpected error: ${error instanceof Error ? error.stack : String(error)}`);
    return replyForError(error);
  }
}

function grantKey({ id, tool }: Call, args: Details): string {
  return fingerprint([id, tool, args]);
}
