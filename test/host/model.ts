import { type Received, serve } from "../stand-ins/server.ts";
import type { Errand, Step } from "../support/kit.ts";

/** A tool's answer as the model read it. `details` is there only through Tool Search. */
export interface ToolReply {
  tool: string;
  args: unknown;
  /** Exactly what the model was given. */
  raw: string;
  text: string;
  details: Record<string, any>;
}

/** Digs the tool's own result out of the host's wrapping. */
function unwrap(raw: string): Pick<ToolReply, "text" | "details"> {
  try {
    const { result } = JSON.parse(raw.slice(raw.indexOf("{"), raw.lastIndexOf("}") + 1));
    return { text: result.content[0].text, details: result.details ?? {} };
  } catch {
    return { text: raw, details: {} };
  }
}

function stream(delta: object, finish: string) {
  const chunk = (choice: object) =>
    `data: ${JSON.stringify({ id: "c", object: "chat.completion.chunk", model: "m", choices: [{ index: 0, ...choice }] })}\n\n`;
  const text = `${chunk({ delta: { role: "assistant", ...delta } })}${chunk({ delta: {}, finish_reason: finish })}`;
  return { headers: { "content-type": "text/event-stream" }, text: `${text}data: [DONE]\n\n` };
}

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
    /** Every turn's replies so far, each time that the model was asked to go on. */
    transcript: [] as { request: string; replies: ToolReply[] }[],
    onCall: undefined as ((tool: string, args: unknown) => void) | undefined,
    onReply: undefined as ((reply: ToolReply) => void) | undefined,
  };
  const calls = new Map<string, { tool: string; args: unknown }>();

  function handle({ json }: Received) {
    if (!json?.messages) return { json: { data: [] } };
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
    const answers = turn.filter(({ role }) => role === "tool");
    state.replies = answers.map((message) => {
      return { ...calls.get(message.tool_call_id), raw: textOf(message), ...unwrap(textOf(message)) };
    });
    const latest = state.replies.at(-1);

    // The host answers a denied call itself, with no details of ours.
    state.wasDenied = /denied/i.test(latest?.raw ?? "") && !latest?.details.status;
    if (latest) state.onReply?.(latest);
    if (latest) state.transcript.push({ request: errand.request, replies: state.replies });
    const step = state.wasDenied ? undefined : errand.steps[answers.length];
    if (!step) return stream({ content: errand.lastWords ?? latest?.text ?? "Nothing to do." }, "stop");
    const steps = errand.inOneStep ? errand.steps : [step];
    return stream({ tool_calls: steps.map(toolCall) }, "tool_calls");
  }

  function toolCall(step: Step, index: number) {
    const args = typeof step.args === "function" ? step.args(state.replies.map(({ details }) => details)) : step.args;
    const id = `call${calls.size}`;
    calls.set(id, { tool: step.tool, args });
    state.onCall?.(step.tool, args);
    const isDirect = state.offered.includes(step.tool) || !state.offered.includes("tool_call");
    const [name, given] = isDirect ? [step.tool, args] : ["tool_call", { id: step.tool, args }];
    return { index, id, type: "function", function: { name, arguments: JSON.stringify(given) } };
  }

  const server = await serve({ handle, isWrite: () => false });
  return Object.assign(state, { url: server.url, stop: server.stop, learn: (errand: Errand) => errands.push(errand) });
}
