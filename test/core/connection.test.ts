import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { execa } from "execa";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Http, withDeadline } from "../../plugins/core/index.ts";
import { openPorts } from "../stand-ins/server.ts";
import { setUpBoard } from "./sample.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
const note = { to: "ana", text: "Hello" };

/** A TCP server that meets the first bytes of each connection with `answer`. */
async function listen(answer) {
  const server = createServer((socket) => socket.on("error", () => {}).once("data", () => answer(socket)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address() as any;
  openPorts.add(port);
  return port;
}

describe("a write whose connection never opened has failed, and is not in doubt", () => {
  test.for([
    ["closed", (socket) => socket.end()],
    ["reset", (socket) => socket.resetAndDestroy()],
    ["answered in plain text", (socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n")],
  ] as const)("the TLS handshake is %s", async ([, answer]) => {
    const { errands } = await setUpBoard({ settings: { baseUrl: `https://127.0.0.1:${await listen(answer)}` } });
    expect((await errands.call("board_send", note)).details.error?.code).toBe("unreachable");
    expect(errands.journal()[0].status).toBe("failed");
  });

  test.for(["ENETUNREACH", "EHOSTUNREACH"])("%s at connect, unlike later", async (code) => {
    const { errands } = await setUpBoard();
    const fetch = vi.spyOn(globalThis, "fetch");
    onTestFinished(() => fetch.mockRestore());
    const statusAt = async (syscall) => {
      fetch.mockRejectedValue(
        new TypeError("fetch failed", { cause: Object.assign(new Error(code), { code, syscall }) }),
      );
      return (await errands.call("board_send", note)).details.status;
    };
    expect([await statusAt("connect"), await statusAt("read")]).toEqual(["failed", "unknown"]);
  });

  test("a proxy refuses CONNECT", async () => {
    const port = await listen((socket) => socket.end("HTTP/1.1 403 Forbidden\r\n\r\n"));
    const script = `
      import { Http } from ${JSON.stringify(join(import.meta.dirname, "../../plugins/core/io/http.ts"))};
      const context = { signal: new AbortController().signal, service: { title: "Board" } };
      const http = new Http(context, { baseUrl: "https://127.0.0.1:${port}", timeoutMs: 20000 });
      await http.json({ path: "/notes", json: 1 }).catch((error) => console.log(error.code));`;
    const env = { NODE_USE_ENV_PROXY: "1", HTTPS_PROXY: `http://127.0.0.1:${port}` };
    const { stdout } = await execa(process.execPath, ["--input-type=module"], { input: script, env, extendEnv: false });
    expect(stdout).toBe("unreachable");
  });
});

describe.for(["json", "events", "download"] as const)("after a garbage collection, a stalled body of %s", (kind) => {
  test.for(["deadline", "cancelled"])("ends when the call is %s", async (code) => {
    const { server, context } = await setUpBoard();
    const abort = new AbortController();
    const hungUp = Promise.withResolvers();
    async function stream(response) {
      response.on("close", hungUp.resolve).write("data: 1\n\n");
      await new Promise((resolve) => setTimeout(resolve, 30));
      collectGarbage();
      if (code === "cancelled") abort.abort();
    }
    server.inject({ answer: { stream } });
    const scoped = withDeadline({ ...context, signal: abort.signal }, code === "deadline" ? 500 : 600_000);
    const http = new Http(scoped, { baseUrl: server.url, timeoutMs: 600_000 });
    const request = { path: "/notes" };
    const reading = {
      json: () => http.json(request),
      events: () => Array.fromAsync(http.events(request)),
      download: () => http.download(request, 100, (chunks) => Array.fromAsync(chunks)),
    }[kind]();
    await expect(reading).rejects.toMatchObject({ code });
    if (server.requests.length > 0) await hungUp.promise;
  });
});

test("a body that stops half way is never taken for the whole", async () => {
  const { server, context } = await setUpBoard();
  const abort = new AbortController();
  server.inject({ answer: { stream: (response) => void response.write("the first half") } });
  const http = new Http({ ...context, signal: abort.signal }, { baseUrl: server.url, timeoutMs: 20_000 });
  const reading = http.download({ path: "" }, 100, (chunks) => Array.fromAsync(chunks, () => abort.abort()));
  await expect(reading).rejects.toMatchObject({ code: "cancelled" });
});

test("a download past its limit is refused", async () => {
  const { server, context } = await setUpBoard();
  server.inject({ answer: { text: "x".repeat(101) } });
  const http = new Http(context, { baseUrl: server.url, timeoutMs: 20_000 });
  await expect(http.download({ path: "" }, 100, (chunks) => Array.fromAsync(chunks))).rejects.toMatchObject({
    code: "too_large",
  });
});
