import { sentencesIn } from "../../plugins/core/replies/readers.ts";
import { type Received, serve } from "../stand-ins/server.ts";
import type { Errand, Step } from "../support/kit.ts";

/** A tool's answer as the model read it. A call by name gives it no `details`. */
export interface ToolReply {
  tool: string;
  args: unknown;
  /** Exactly what the model was given. */
  raw: string;
  text: string;
  details: Record<string, any>;
}

/** What `exec` or `wait` answered, which is one line inside any wrapping. */
function cellResult(raw: string) {
  const line = /^\{"status":"(completed|waiting|failed)",.*"telemetry".*/m.exec(raw)?.[0];
  return line && JSON.parse(line);
}

/** Digs the tool's own result out of the host's wrapping. */
function unwrap(raw: string): Pick<ToolReply, "text" | "details"> {
  const value = cellResult(raw)?.value;
  if (value) return { text: [...sentencesIn(value), value.text].filter(Boolean).join(" "), details: value };
  try {
    const { result } = JSON.parse(/^\{$[^]*^\}$/m.exec(raw)![0]);
    return { text: result.content[0].text, details: result.details ?? {} };
  } catch {
    return { text: raw, details: {} };
  }
}

const USAGE = { prompt_tokens: 5, completion_tokens: 2, total_tokens: 7 };

export function stream(delta: object, finish: string) {
  const chunk = (choice: object) =>
    `data: ${JSON.stringify({ id: "c", object: "chat.completion.chunk", model: "m", choices: [{ index: 0, ...choice }], usage: USAGE })}\n\n`;
  const text = `${chunk({ delta: { role: "assistant", ...delta } })}${chunk({ delta: {}, finish_reason: finish })}`;
  return { headers: { "content-type": "text/event-stream" }, text: `${text}data: [DONE]\n\n` };
}

/** A step that runs this code in Code Mode. */
export const cell = (code: string) => ({ tool: "exec", args: { title: "Run an errand", code } });

const textOf = ({ content }: any): string =>
  typeof content === "string" ? content : (content ?? []).map(({ text }) => text ?? "").join("");

/** A model provider that decides nothing: for a request that it knows, it makes that errand's calls in order. */
export async function startScriptedModel() {
  const errands: Errand[] = [];
  const state = {
    /** The replies of the latest turn. */
    replies: [] as ToolReply[],
    /** The tools that the host offered directly, and the whole prompt, in the latest request. */
    offered: [] as string[],
    prompt: "",
    wasDenied: false,
    /** How many times the host has asked the model. */
    requests: 0,
    /** What it was given each time that a cell had not ended. */
    waits: [] as string[],
    /** Whether it then calls `wait`. If not, it ends its turn. */
    isPatient: true,
    /** Every turn's replies so far, each time that the model was asked to go on. */
    transcript: [] as { request: string; replies: ToolReply[] }[],
    onRequest: undefined as (() => void) | undefined,
    onCall: undefined as ((tool: string, args: unknown) => void) | undefined,
    onReply: undefined as ((reply: ToolReply) => void) | undefined,
  };
  const calls = new Map<string, { tool: string; args: unknown }>();

  async function handle({ json }: Received) {
    if (!json?.messages) return { json: { data: [] } };
    state.requests += 1;
    const { messages, tools = [] } = json;
    // The host quotes earlier requests in the context that it adds, so a turn is told by where the last one ended.
    const turn = messages.slice(
      messages.findLastIndex(({ role, tool_calls }) => role === "assistant" && !tool_calls) + 1,
    );
    const startOf = ({ request }: Errand) =>
      turn.findIndex((message) => message.role === "user" && textOf(message).includes(request));
    const errand =
      tools.length > 0 &&
      errands
        .filter((each) => startOf(each) >= 0)
        .toSorted((a, b) => startOf(b) - startOf(a))
        .at(-1);
    if (!errand) return stream({ content: "This scripted model knows only the sample errands." }, "stop");

    state.offered = tools.map((tool) => tool.function.name);
    state.prompt = JSON.stringify(json);
    state.onRequest?.();
    const results = turn.filter(({ role }) => role === "tool");
    const isWaiting = (message) => cellResult(textOf(message))?.status === "waiting";
    if (results.length > 0 && isWaiting(results.at(-1))) return keepWaiting(results.at(-1));
    const answers = results.filter((message) => !isWaiting(message));
    state.replies = answers.map((message) => {
      return { ...calls.get(message.tool_call_id), raw: textOf(message), ...unwrap(textOf(message)) };
    });
    const latest = state.replies.at(-1);

    // The host answers a denied call itself, with no details of ours.
    state.wasDenied = /Denied by user/.test(latest?.raw ?? "") && !latest?.details.status;
    if (latest) state.onReply?.(latest);
    if (latest) state.transcript.push({ request: errand.request, replies: state.replies });
    const step = state.wasDenied ? undefined : errand.steps[answers.length];
    // The host takes an empty answer for a turn that has not ended.
    if (!step) return stream({ content: errand.lastWords ?? (latest?.text || "That is all.") }, "stop");
    const steps = errand.inOneStep ? errand.steps : [step];
    return stream(
      { tool_calls: await Array.fromAsync(steps.keys(), (index) => toolCall(steps[index], index)) },
      "tool_calls",
    );
  }

  function keepWaiting(message) {
    state.waits.push(textOf(message));
    if (!state.isPatient) return stream({ content: "I have asked for your approval." }, "stop");
    const id = `call${calls.size}`;
    calls.set(id, calls.get(message.tool_call_id)!);
    const wait = { name: "wait", arguments: JSON.stringify({ runId: cellResult(textOf(message)).runId }) };
    return stream({ tool_calls: [{ index: 0, id, type: "function", function: wait }] }, "tool_calls");
  }

  /** The way to a tool that the host offers: by its name, through Tool Search, or in a cell. */
  function routeTo(tool: string, args: unknown): [name: string, args: unknown] {
    if (state.offered.includes(tool)) return [tool, args];
    if (state.offered.includes("tool_call")) return ["tool_call", { id: tool, args }];
    return state.offered.includes("wait")
      ? ["exec", cell(`return await ${tool}(${JSON.stringify(args)});`).args]
      : [tool, args];
  }

  async function toolCall(step: Step, index: number) {
    const args =
      typeof step.args === "function" ? await step.args(state.replies.map(({ details }) => details)) : step.args;
    const id = `call${calls.size}`;
    calls.set(id, { tool: step.tool, args });
    state.onCall?.(step.tool, args);
    const [name, given] = routeTo(step.tool, args);
    return { index, id, type: "function", function: { name, arguments: JSON.stringify(given) } };
  }

  const server = await serve({ handle, isWrite: () => false });
  return Object.assign(state, { url: server.url, stop: server.stop, learn: (errand: Errand) => errands.push(errand) });
}
