import { createHash, generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { openPorts } from "../stand-ins/server.ts";
import type { Errand } from "../support/kit.ts";
import type { Home } from "./home.ts";
import { startScriptedModel, type ToolReply } from "./model.ts";

const START_TIMEOUT_MS = 480_000;

export interface ApprovalPrompt {
  title: string;
  description: string;
  severity: string;
}

/** `ignore` leaves the prompt unanswered. */
export type Decision = "allow" | "deny" | "ignore";
export type Approver = Decision | ((prompt: ApprovalPrompt) => Decision | Promise<Decision>);

export interface Turn {
  sessionKey: string;
  prompts: ApprovalPrompt[];
  replies: ToolReply[];
  /** The last of `replies`. */
  reply: ToolReply;
}

export type Gateway = Awaited<ReturnType<typeof startGateway>>;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return port;
}

function throwawayIdentity() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  return {
    deviceId: createHash("sha256")
      .update(publicKey.export({ format: "jwk" }).x!, "base64url")
      .digest("hex"),
    publicKeyPem: publicKey.export({ type: "spki", format: "pem" }),
    privateKeyPem: privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}

/** Starts the real gateway in `home` with a scripted model, and connects as the person who approves. */
export async function startGateway(home: Home, config: Record<string, any>, errands: Errand[] = []) {
  const [model, port, token] = [await startScriptedModel(), await freePort(), randomUUID()];
  for (const errand of errands) model.learn(errand);
  const scripted = {
    id: "m",
    name: "Scripted model",
    input: ["text", "image"],
    contextWindow: 200_000,
    maxTokens: 4096,
  };
  const base = {
    gateway: { mode: "local", port, bind: "loopback", auth: { mode: "token", token } },
    update: { checkOnStart: false },
    discovery: { mdns: { mode: "off" } },
    logging: { file: join(home.folder, "gateway.log") },
    models: {
      catalogRefresh: { enabled: false },
      providers: {
        ...config.models?.providers,
        // Last, since a config that an earlier gateway ran with names a model that has stopped.
        scripted: { baseUrl: `${model.url}/v1`, apiKey: "x", api: "openai-completions", models: [scripted] },
      },
    },
    agents: {
      ...config.agents,
      defaults: {
        model: { primary: "scripted/m" },
        workspace: home.workspace,
        heartbeat: { every: "0m" },
        ...config.agents?.defaults,
      },
    },
  };
  home.writeConfig({ ...config, ...base });
  openPorts.add(port);

  const child = home.openclaw("gateway", "run");
  let output = "";
  let hasExited = false;
  child.all.on("data", (chunk) => (output += chunk));
  void child.then(() => (hasExited = true));
  const connections: { stop(): void }[] = [];
  const halt = async () => {
    for (const connection of connections) connection.stop();
    child.kill("SIGKILL");
    await Promise.all([child, model.stop()]);
  };

  const url = `http://127.0.0.1:${port}`;
  const isReady = () =>
    fetch(`${url}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
  const { GatewayClient } = await import("openclaw/plugin-sdk/gateway-runtime");
  for (const deadline = Date.now() + START_TIMEOUT_MS; !(await isReady()); await sleep(250)) {
    if (hasExited || Date.now() > deadline) {
      await halt();
      throw new Error(`The gateway did not start:\n${output}`);
    }
  }

  let approver: Approver = "ignore";
  let prompts: ApprovalPrompt[] = [];
  const turns = new Map<string, () => void>();

  async function onEvent({ event, payload }: any) {
    if (event === "chat" && ["final", "error", "aborted"].includes(payload.state)) turns.get(payload.runId)?.();
    if (event !== "plugin.approval.requested") return;
    prompts.push(payload.request);
    const decision = typeof approver === "function" ? await approver(payload.request) : approver;
    if (decision === "ignore") return;
    const answer = { id: payload.id, decision: decision === "allow" ? "allow-once" : "deny" };
    // The prompt may have expired while a person was reading it.
    await client.request("plugin.approval.resolve", answer).catch(() => undefined);
  }

  async function connect(scopes: string[], listener = (_event: unknown) => {}) {
    const connected = Promise.withResolvers();
    const connection = new GatewayClient({
      url: `ws://127.0.0.1:${port}`,
      token,
      // Without these the client would keep an identity and a token in the person's own ~/.openclaw.
      deviceIdentity: throwawayIdentity(),
      // A folder apart, since the gateway locks its own while it starts.
      env: { ...home.env, OPENCLAW_STATE_DIR: join(home.folder, "client") },
      role: "operator",
      scopes: scopes.map((scope) => `operator.${scope}`),
      clientName: "openclaw-tui",
      mode: "ui",
      caps: scopes.includes("approvals") ? ["plugin-approvals"] : [],
      requestTimeoutMs: 240_000,
      onHelloOk: connected.resolve,
      onConnectError: connected.reject,
      onEvent: listener,
    } as any);
    connections.push(connection);
    connection.start();
    await connected.promise;
    return connection;
  }

  const client = await connect(["admin", "read", "write", "approvals"], (event) => void onEvent(event)).catch(
    async (error) => {
      await halt();
      throw error;
    },
  );

  const gateway = {
    url,
    token,
    model,
    home,
    output: () => output,
    request: (method: string, params: object): Promise<any> => client.request(method, params),

    /** A whole agent turn in a session of its own: the person asks, the model calls, the person answers prompts. */
    async ask(errand: Errand, answer: Approver = "allow", { agent = "main", via = client } = {}): Promise<Turn> {
      [approver, prompts, model.replies] = [answer, [], []];
      model.learn(errand);
      const runId = randomUUID();
      const finished = new Promise<void>((resolve) => turns.set(runId, resolve));
      const sessionKey = `agent:${agent}:errand-${runId.slice(0, 8)}`;
      await via.request("chat.send", { sessionKey, message: errand.request, idempotencyKey: runId });
      await Promise.race([finished, child]);
      approver = "ignore";
      if (model.replies.length < errand.steps.length && !model.wasDenied)
        throw new Error(`The turn ended early:\n${output.slice(-3000)}`);
      return { sessionKey, prompts, replies: model.replies, reply: model.replies.at(-1)! };
    },

    /** Readies the model for a turn that something else starts, and returns the words that set it off. */
    teach(errand: Errand) {
      model.replies = [];
      model.learn(errand);
      return errand.request;
    },

    async nextReply() {
      for (const deadline = Date.now() + 120_000; model.replies.length === 0; await sleep(100)) {
        if (Date.now() > deadline) throw new Error(`No tool was called:\n${output.slice(-3000)}`);
      }
      return model.replies[0];
    },

    /** A turn of one call. */
    call: (tool: string, args: Record<string, unknown> = {}, answer: Approver = "allow") =>
      gateway.ask({ request: `Please run ${tool} (${randomUUID()}).`, steps: [{ tool, args }] }, answer),

    /** A direct invocation, with no model. */
    async invoke(name: string, args: unknown = {}, answer: Approver = "allow") {
      [approver, prompts] = [answer, []];
      const response = await gateway.request("tools.invoke", { name, args, confirm: true, agentId: "main" });
      approver = "ignore";
      return { prompts, response, text: response.output?.content[0].text, details: response.output?.details };
    },

    /** A client that may chat and call tools, but is not the owner. */
    connectGuest: () => connect(["read", "write"]),
    stop: halt,
  };
  return gateway;
}
