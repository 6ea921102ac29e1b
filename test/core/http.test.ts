import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Http, parseJson, urlPath } from "../../plugins/core/index.ts";
import { MAX_EVENT_CHARACTERS, readEvents } from "../../plugins/core/io/sse.ts";
import { SEED } from "../support/fixture.ts";
import { KEY, setUpBoard } from "./sample.ts";

describe("a read", () => {
  test.for([
    [401, "unauthorized", 1, "plugins.entries.errands.config.board.apiKey"],
    [403, "forbidden", 1, "allowed to do"],
    [404, "not_found", 1, "board.baseUrl"],
    [422, "rejected", 1, '"because"'],
    [429, "rate_limited", 3, "Wait a minute"],
    [503, "service_error", 3, "HTTP 503"],
  ] as const)("answered %i is %s after %i tries", async ([status, code, tries, advice]) => {
    const { errands, server } = await setUpBoard();
    server.inject({ answer: { status, json: { message: "because" } } });
    const { details, text } = await errands.call("board_read");
    expect(details).toMatchObject({ status: "failed", ok: false, error: { code } });
    expect(text).toContain(advice);
    expect(server.requests).toHaveLength(tries);
  });

  test("waits as long as Retry-After says, and reports a wait that is too long", async () => {
    const { errands, server } = await setUpBoard();
    const start = errands.clock.now();
    server.inject({ times: 1, answer: { status: 429, headers: { "retry-after": "8" } } });
    expect((await errands.call("board_read")).details.status).toBe("completed");
    expect(errands.clock.now() - start).toBeGreaterThanOrEqual(8000);
    server.inject({ answer: { status: 429, headers: { "retry-after": "600" } } });
    expect((await errands.call("board_read")).text).toContain("Wait 10 min");
    expect(server.requests).toHaveLength(3);
  });

  test("never follows a redirect", async () => {
    const [{ errands, server }, elsewhere] = [await setUpBoard(), await setUpBoard()];
    server.inject({ answer: { status: 307, headers: { location: `${elsewhere.server.url}/notes` } } });
    expect((await errands.call("board_read")).details.error.code).toBe("redirected");
    expect(elsewhere.server.requests).toEqual([]);
  });

  test("times out on a body that stalls after its headers", async () => {
    const { errands, server } = await setUpBoard({ settings: { timeoutMs: 100 } });
    server.inject({ answer: { stream: (response) => void response.write("[") } });
    expect((await errands.call("board_read")).details.error.code).toBe("timeout");
  });

  test("leaves no part of an echoed key, in any spelling or at a cut", async () => {
    const { errands, server, notes } = await setUpBoard();
    notes.push({ [KEY]: encodeURIComponent(KEY) }, KEY.replace("+", "\\u002B"));
    const results = [await errands.call("board_read")];
    server.inject({
      answer: { status: 400, text: JSON.stringify({ message: "x".repeat(285) + KEY }).replace("/", "\\/") },
    });
    results.push(await errands.call("board_read"));
    expect(JSON.stringify(results)).not.toContain("sample");
  });
});

test("a value stays inside its path segment or query parameter", async () => {
  const { context, server } = await setUpBoard();
  const http = new Http(context, { baseUrl: `${server.url}/base/`, timeoutMs: 20_000 });
  await http.json({ path: urlPath`/a/${"../b?c#d"}/e`, query: { q: "x&y=1", none: undefined } });
  expect(server.requests[0].path).toBe("/base/a/..%2Fb%3Fc%23d/e");
  expect([...server.requests[0].query]).toEqual([["q", "x&y=1"]]);
  expect(() => urlPath`/a/${".."}`).toThrow(/not an id/);
});

test("only integers that a double would round become strings", () => {
  const text = '[1987654321098765432, 9007199254740991, 0.12345678901234567, "12345678901234567"]';
  expect(parseJson(text)).toEqual(["1987654321098765432", 2 ** 53 - 1, expect.closeTo(0.123), "12345678901234567"]);
});

describe("server-sent events", () => {
  async function* chunked(text: string, sizes: number[]) {
    const bytes = Buffer.from(text);
    for (let at = 0, turn = 0; at < bytes.length; turn += 1)
      yield bytes.subarray(at, (at += sizes[turn % sizes.length]));
  }

  test("read the same whatever the line ends and wherever the chunks break", async () => {
    const line = fc.stringMatching(/^[a-z:晚👍][a-z :晚👍]{0,8}$/u);
    const events = fc.array(
      fc.record({ event: fc.constantFrom("message", "done"), lines: fc.array(line, { maxLength: 3 }) }),
    );
    const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(events, fc.constantFrom("\n", "\r\n", "\r"), sizes, async (sent, end, cuts) => {
        const fields = sent.flatMap(({ event, lines }) => [
          ": ping",
          `event: ${event}`,
          ...lines.map((l) => `data: ${l}`),
          "",
        ]);
        const read = await Array.fromAsync(readEvents(chunked(fields.map((field) => field + end).join(""), cuts)));
        expect(read).toEqual(sent.map(({ event, lines }) => ({ event, data: lines.join("\n") })));
      }),
      { seed: SEED },
    );
  });

  test.for([65_536, 1 << 23])(
    "an oversized event is skipped, and a cut-off one dropped (chunks of %i)",
    async (size) => {
      const text = `data: ${"x".repeat(3 * MAX_EVENT_CHARACTERS)}\n\ndata: next\n\ndata: cut of`;
      expect(await Array.fromAsync(readEvents(chunked(text, [size])))).toEqual([
        { event: "oversized", data: "" },
        { event: "message", data: "next" },
      ]);
    },
  );
});
