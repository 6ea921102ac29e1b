import { withOffset } from "../dates/format.ts";
import { noteDates } from "../dates/notes.ts";
import { fillerNote, readArguments } from "../input/arguments.ts";
import { mapStrings } from "../json/values.ts";
import { EarlyReply, ErrandError, invalidInput, replyForError, throwIfAborted } from "../replies/errors.ts";
import type { Format } from "../replies/listing.ts";
import type { Reader } from "../replies/readers.ts";
import { render, type ToolResult } from "../replies/render.ts";
import { blocked, type Details, failed, type Reply } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Service } from "../service/service.ts";
import { type AnyTool, type Group, type GroupTool, toolFor, type WriteTool } from "../service/tool.ts";
import { configPath } from "../settings/settings.ts";
import { ifStateWorks } from "../state/store.ts";
import { quote } from "../text/text.ts";
import { type ApprovalRequest, Gate } from "../writes/gate.ts";
import { recordLocalChange } from "../writes/local.ts";
import type { GroupStep, Requester, Write, WriteCall } from "../writes/write.ts";
import { refuseSender, senderLabel } from "./access.ts";
import type { Call } from "./call.ts";
import type { Installation } from "./installation.ts";
import { ownTools } from "./own-tools.ts";

interface Entry {
  tool: AnyTool;
  /** Any of the bundle's, for one of core's own tools. */
  service: Service;
}

/** Code gets a list's rows unless it asks for text. Only code that asks for `json` can take more than a model is passed. */
function formatFor({ parameters }: AnyTool, { format }: Details, reader: Reader = "program"): { format?: Format } {
  if (reader === "program" || !("format" in parameters.properties)) return {};
  return format === (reader === "code" ? undefined : "json") ? { format: "rows" } : {};
}

/** Takes a call through every rule, whichever way it came in: an agent turn, a direct invocation or a command. */
export class Runtime {
  readonly installation: Installation;
  /** Logs a defect, without any key. */
  readonly warn: (message: string) => void;
  readonly #entries: Map<string, Entry>;
  readonly #inverses: Map<string, Entry>;
  readonly #own: AnyTool[];
  readonly #gate: Gate;

  constructor(installation: Installation, warn: (message: string) => void) {
    this.installation = installation;
    this.warn = (message) => warn(installation.redact(message));
    this.#gate = new Gate(installation, (error) => this.#explain(error));
    const { bundle } = installation;
    this.#own = ownTools(bundle, () => installation);
    const byName = (toolsOf: (service: Service) => AnyTool[]): Map<string, Entry> =>
      new Map(bundle.services.flatMap((service) => toolsOf(service).map((tool) => [tool.name, { tool, service }])));
    this.#entries = byName(({ tools }) => [...this.#own, ...tools]);
    this.#inverses = byName(({ inverses = [] }) => inverses);
  }

  /** What the model is shown: nothing for a service that is not set up, and no write under `readOnly`. */
  offeredTools(): AnyTool[] {
    const { readOnly } = this.installation.general;
    const ready = this.installation.readyServices();
    const sources = ready.filter(({ spansServices }) => !spansServices);
    const tools = ready.flatMap((service) => service.tools).filter(({ drawsOn }) => !drawsOn || sources.some(drawsOn));
    const allowed = tools.filter(({ effect }) => !readOnly || effect !== "write");
    const canWrite = allowed.some(({ effect, drawsOn }) => effect === "write" && !drawsOn);
    return [...this.#own.filter(({ effect }) => canWrite || effect !== "group"), ...allowed];
  }

  /** The approval hook. Resolves to the prompt, if the call is a write that needs one. */
  async review(call: Call): Promise<ApprovalRequest | undefined> {
    const entry = this.#entries.get(call.tool);
    if (!entry || entry.tool.effect === "read") return undefined;
    // `execute` comes to the same refusal, and can put it in a reply.
    const { tool, args } = await this.#check(entry, call).catch(() => ({ tool: undefined, args: {} }));
    if (tool?.effect !== "write" && tool?.effect !== "group") return undefined;
    const context = this.installation.contextFor(entry.service, call, { tool: tool.name, args });
    return this.#gate.review(this.#writeCall(call, tool, args, context));
  }

  /** `/errands stop`: ends the calls that are under way at their next step. Returns how many steps will not be sent. */
  stopCalls(): number {
    return this.#gate.stop();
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
    if (this.#own.includes(tool))
      return render(reply, { redact, untrusted: tool.untrusted === true, json: false, reader });
    const presented = service.present?.(reply, tool.name, this.installation.setupOf(service), reader) ?? reply;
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

  /** The rules on who may ask for what, as they are saved now. */
  async #enforce({ tool, service }: Entry, call: Call): Promise<void> {
    const { installation } = this;
    await installation.refreshRules();
    const refusal = refuseSender(call.sender, installation.general, configPath(installation.bundle));
    if (refusal) throw new EarlyReply(refusal);
    this.#refuseWrite(tool);
    const readiness = this.#own.includes(tool) ? undefined : installation.readiness(service);
    if (readiness && readiness.state !== "ready") {
      throw new ErrandError(readiness.state, `${service.title} is not available. ${readiness.nextStep}`);
    }
  }

  async #check(entry: Entry, call: Call): Promise<{ tool: AnyTool; args: Details }> {
    await this.#enforce(entry, call);
    const args = readArguments(entry.tool, call.args);
    const tool = toolFor(entry.tool, args);
    this.#refuseWrite(tool);
    return { tool, args };
  }

  #refuseWrite({ effect }: AnyTool): void {
    const { general, bundle } = this.installation;
    if (effect === "read" || effect === "local" || !general.readOnly) return;
    const cause = this.installation.ruleProblems().join(" ") || `${configPath(bundle)}.readOnly is on.`;
    throw new EarlyReply(blocked("read_only", `Nothing was done: ${cause}`));
  }

  /** A step meets every rule that it would meet alone. */
  async #admitStep(step: GroupStep, call: Call, { timeLeft }: Context, requester: Requester): Promise<Write> {
    const inverse = step.undoes && this.#inverses.get(step.tool);
    const entry = inverse ?? this.#entries.get(step.tool);
    if (!entry)
      throw invalidInput(`Errands has no tool ${quote(step.tool, 80)}. A step is a write of one of its services.`);
    if (inverse) await this.#enforce(inverse, call);
    const { tool, args } = inverse
      ? { tool: inverse.tool, args: step.args as Details }
      : await this.#check(entry, { ...call, args: step.args });
    if (tool.effect !== "write")
      throw invalidInput(`${tool.name} cannot be a step, since only a service's writes can. Call it by itself.`);
    const refusal = call.hostRefusal?.(step.undoes?.tool ?? tool.name);
    if (refusal) throw new EarlyReply(blocked("host_policy", refusal));
    const context = { ...this.installation.contextFor(entry.service, call, { tool: tool.name, args }), timeLeft };
    return { tool, args, context, requester, note: inverse ? undefined : fillerNote(entry.tool, step.args) };
  }

  #writeCall(call: Call, tool: WriteTool | GroupTool, args: Details, context: Context): WriteCall {
    const { id, turn, isBackground = false, sender, assertCurrent, cellWrites } = call;
    const requester = { label: senderLabel(sender), assertCurrent, unreported: cellWrites };
    const admit = async (step: GroupStep | undefined): Promise<Write> => {
      if (step) return this.#admitStep(step, call, context, requester);
      await this.#enforce({ tool, service: context.service }, call);
      return { tool: tool as WriteTool, args, context, requester };
    };
    const expand =
      tool.effect === "group" ? (scoped: Context): Promise<Group> | Group => tool.expand(args, scoped) : undefined;
    return { id, turn, isBackground, name: call.tool, args, context, requester, expand, admit };
  }

  async #answer(entry: Entry, call: Call, datesRead: Map<string, string>): Promise<Reply> {
    const { tool, args } = await this.#check(entry, call);
    const context = { ...this.installation.contextFor(entry.service, call, { tool: tool.name, args }), datesRead };
    if (tool.effect === "write" || tool.effect === "group") {
      const writeCall = this.#writeCall(call, tool, args, context);
      return call.isUnrecorded ? this.#gate.passUnrecorded(writeCall) : this.#gate.pass(writeCall);
    }
    throwIfAborted(context.signal);
    const reply = await tool.run({ ...args, ...formatFor(tool, args, call.reader) }, context);
    const { inverse, text: summary } = reply;
    const change = { service: entry.service.id, tool: tool.name, summary, requestedBy: senderLabel(call.sender) };
    if (inverse) ifStateWorks(() => recordLocalChange(this.installation.journal, { ...change, inverse }));
    return reply;
  }

  #explain(error: unknown): Reply {
    const isExpected = error instanceof ErrandError || error instanceof EarlyReply;
    if (!isExpected) this.warn(`Unexpected error: ${error instanceof Error ? error.stack : String(error)}`);
    return replyForError(error);
  }
}
