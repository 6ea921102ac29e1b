import { withOffset } from "../dates/format.ts";
import { noteDates } from "../dates/notes.ts";
import { fillerNote, readArguments } from "../input/arguments.ts";
import { mapStrings } from "../json/values.ts";
import { EarlyReply, ErrandError, replyForError, throwIfAborted } from "../replies/errors.ts";
import type { Format } from "../replies/listing.ts";
import type { Reader } from "../replies/readers.ts";
import { render, type ToolResult } from "../replies/render.ts";
import { blocked, type Details, failed, type Reply } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Service } from "../service/service.ts";
import { type Tool, toolFor, type WriteTool } from "../service/tool.ts";
import { configPath } from "../settings/settings.ts";
import { quote } from "../text/text.ts";
import { type ApprovalRequest, Gate, type WriteCall } from "../writes/gate.ts";
import { refuseSender, senderLabel } from "./access.ts";
import type { Call } from "./call.ts";
import type { Installation } from "./installation.ts";
import { statusTool } from "./status.ts";

interface Entry {
  tool: Tool;
  service: Service;
}

/** Code gets a list's rows unless it asks for text. Only code that asks for `json` can take more than a model is passed. */
function formatFor({ parameters }: Tool, { format }: Details, reader: Reader = "program"): { format?: Format } {
  if (reader === "program" || !("format" in parameters.properties)) return {};
  return format === (reader === "code" ? undefined : "json") ? { format: "rows" } : {};
}

function writeCall(call: Call, tool: WriteTool, args: Details, context: Context): WriteCall {
  const { id, turn, isBackground = false, sender, assertCurrent, cellWrites } = call;
  const requester = { label: senderLabel(sender), assertCurrent, unreported: cellWrites };
  return { id, turn, isBackground, requester, name: call.tool, tool, args, context };
}

/** Takes a call through every rule, whichever way it came in: an agent turn, a direct invocation or a command. */
export class Runtime {
  readonly installation: Installation;
  /** Logs a defect, without any key. */
  readonly warn: (message: string) => void;
  readonly #entries: Map<string, Entry>;
  readonly #status: Tool;
  readonly #gate: Gate;

  constructor(installation: Installation, warn: (message: string) => void) {
    this.installation = installation;
    this.warn = (message) => warn(installation.redact(message));
    this.#gate = new Gate(installation, (error) => this.#explain(error));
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

  /** The approval hook. Resolves to the prompt, if the call is a write that needs one. */
  async review(call: Call): Promise<ApprovalRequest | undefined> {
    const entry = this.#entries.get(call.tool);
    if (!entry || entry.tool.effect === "read") return undefined;
    // `execute` comes to the same refusal, and can put it in a reply.
    const { tool, args } = await this.#check(entry, call).catch(() => ({ tool: undefined, args: {} }));
    if (tool?.effect !== "write") return undefined;
    const context = this.installation.contextFor(entry.service, call, { tool: tool.name, args });
    return this.#gate.review(writeCall(call, tool, args, context));
  }

  /** Never rejects: over a direct invocation the host would drop the message. */
  async execute(call: Call): Promise<ToolResult> {
    const { redact, general } = this.installation;
    const { reader = "program" } = call;
    const entry = this.#entries.get(call.tool);
    if (!entry) {
      const reply = failed("unknown_tool", `Errands has no tool ${quote(call.tool, 80)}.`);
      return render(reply, { redact, untrusted: false, json: false });
    }
    const { tool, service } = entry;
    const datesRead = new Map<string, string>();
    const reply = await this.#answer(entry, call, datesRead).catch((error: unknown) => this.#explain(error));
    this.installation.sweep();
    if (tool === this.#status) return render(reply, { redact, untrusted: false, json: false, reader });
    const presented = service.present?.(reply, tool.name, this.installation.setupOf(service)) ?? reply;
    // A model would have to convert a time in UTC, and could name the wrong day.
    const details =
      reader === "program"
        ? presented.details
        : mapStrings(presented.details, (text) => withOffset(text, general.timeZone));
    return render(
      { ...presented, details },
      {
        redact,
        reader,
        untrusted: tool.untrusted === true,
        json: service.jsonReplies === true,
        notes: [noteDates(datesRead, reply.text), tool.effect === "write" ? fillerNote(tool, call.args) : undefined],
      },
    );
  }

  async #check({ tool: declared, service }: Entry, call: Call): Promise<{ tool: Tool; args: Details }> {
    const { installation } = this;
    await installation.refreshRules();
    const refusal = refuseSender(call.sender, installation.general, configPath(installation.bundle));
    if (refusal) throw new EarlyReply(refusal);
    this.#refuseWrite(declared);
    const readiness = declared === this.#status ? undefined : installation.readiness(service);
    if (readiness && readiness.state !== "ready") {
      throw new ErrandError(readiness.state, `${service.title} is not available. ${readiness.nextStep}`);
    }
    const args = readArguments(declared, call.args);
    const tool = toolFor(declared, args);
    this.#refuseWrite(tool);
    return { tool, args };
  }

  #refuseWrite({ effect }: Tool): void {
    const { general, bundle } = this.installation;
    if (effect !== "write" || !general.readOnly) return;
    const cause = this.installation.ruleProblems().join(" ") || `${configPath(bundle)}.readOnly is on.`;
    throw new EarlyReply(blocked("read_only", `Nothing was done: ${cause}`));
  }

  async #answer(entry: Entry, call: Call, datesRead: Map<string, string>): Promise<Reply> {
    const { tool, args } = await this.#check(entry, call);
    const context = { ...this.installation.contextFor(entry.service, call, { tool: tool.name, args }), datesRead };
    if (tool.effect === "write")
      return this.#gate.pass(writeCall(call, tool, args, context), () => this.#check(entry, call));
    throwIfAborted(context.signal);
    return tool.run({ ...args, ...formatFor(tool, args, call.reader) }, context);
  }

  #explain(error: unknown): Reply {
    const isExpected = error instanceof ErrandError || error instanceof EarlyReply;
    if (!isExpected) this.warn(`Unexpected error: ${error instanceof Error ? error.stack : String(error)}`);
    return replyForError(error);
  }
}
