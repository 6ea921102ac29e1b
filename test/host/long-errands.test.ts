import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { booking, dentist, kit as callmycall } from "../callmycall/kit.ts";
import { kit as cloudphone } from "../cloudphone/kit.ts";
import { addRow, kit as notion } from "../notion/kit.ts";
import { kit as overview } from "../overview/kit.ts";
import { result, SCREEN, thinking } from "../stand-ins/cloudphone.ts";
import { GROUP, GUEST, OWNER } from "../stand-ins/telegram.ts";
import type { Step } from "../support/kit.ts";
import { type Channel, eventually, startChannel } from "./channel.ts";
import { MODES } from "./stage.ts";

let channel: Channel;
let calls: Awaited<ReturnType<typeof callmycall.start>>;
let phone: Awaited<ReturnType<typeof cloudphone.start>>;

beforeAll(async () => {
  channel = await startChannel([callmycall, cloudphone, notion, overview], (config) => {
    // In Code Mode the host shows no progress, by which these tests tell how far an errand has come.
    config.tools = MODES["Tool Search"];
    config.plugins.entries.errands.config.notion.requestsPerMinute = 180;
    config.plugins.entries.errands.config.reportBack = true;
    config.channels.telegram.streaming = { mode: "progress", progress: { toolProgress: true } };
  });
  [calls, phone] = [channel.worlds.get("callmycall"), channel.worlds.get("cloudphone")];
});
afterAll(() => channel?.stop());

/** The owner asks for these steps, and approves the first. */
async function approved(steps: Step[], where = {}) {
  const turn = channel.ask(OWNER, steps, where);
  channel.answer(await turn.prompt(), "allow");
  return { ...turn, shows: (words: string) => eventually(() => turn.posts().find(({ text }) => text.includes(words))) };
}

/** Sends a command, and resolves to the first answer to its sender that matches. */
function command(words: string, answer: RegExp, from = OWNER) {
  const start = channel.telegram.posts.length;
  channel.telegram.say(from, words);
  return eventually(() =>
    channel.telegram.posts.slice(start).find(({ chatId, text }) => chatId === from.id && answer.test(text)),
  );
}

const reports = () => channel.telegram.posts.filter(({ text }) => /^(The call to|Phone task) .* has ended/.test(text));

describe("/errands stop", () => {
  test("hangs up during a wait that shows its progress, and a guest cannot use it", async () => {
    calls.courses = [["in-progress"]];
    const turn = await approved([
      { tool: "callmycall_start_call", args: booking },
      { tool: "callmycall_get_result", args: { wait_seconds: 600 } },
    ]);
    await turn.shows("The call is in-progress");

    for (const words of ["", " activity", " status", " stop"]) {
      expect((await command(`/errands${words}`, /./, GUEST)).text).toMatch(/^\W*This command requires/);
    }
    expect(calls.hangUps).toEqual([]);
    await command("/errands", /Live calls[^]*\+442079460958/);

    await command("/errands stop", /\+442079460958 was hung up/);
    expect(calls.hangUps).toEqual([calls.calls[0].sid]);
    expect((await turn.replies())[1].details.call.status).toBe("completed");
  });

  test("stops a redial in its pause", async () => {
    calls.courses = [["busy"]];
    const turn = await approved([{ tool: "callmycall_call_until_answered", args: dentist }]);
    await turn.shows("Attempt 1 of 3: busy");
    await command("/errands stop", /redial of \+46701234567 is stopped/);
    expect((await turn.replies())[0].details).toMatchObject({ outcome: "stopped", attempts: 1 });
    expect(calls.calls).toHaveLength(2);
  });

  test("stops a batch that shows its progress", async () => {
    const workspace = channel.worlds.get("notion");
    const operations = Array.from({ length: 300 }, (_, index) => addRow(workspace, `Plank ${index}`));
    const turn = await approved([{ tool: "notion_batch", args: { operations } }]);
    await turn.shows("Notion run 1: operation");
    await command("/errands stop", /needs a new approval to resume/);
    const [{ raw }] = await turn.replies();
    expect(raw).toContain("/errands stop");
    expect([workspace.titled("Plank 0").length, workspace.titled("Plank 299").length]).toEqual([1, 0]);
  });
});

test("/errands activity and status answer the owner with no model", async () => {
  const turns = channel.gateway.model.transcript.length;
  await command("/errands activity", /\+442079460958 has ended: completed, 12 s/);
  await command("/errands status", /CallMyCall/);
  expect(channel.gateway.model.transcript).toHaveLength(turns);
});

test("a screenshot arrives in the chat as a picture, and the model sees it", async () => {
  const turn = channel.ask(OWNER, [{ tool: "cloudphone_get_device_screenshot_url", args: {} }]);
  expect((await turn.replies())[0].raw).toContain("The picture was posted");
  const photos = turn.posts().filter(({ method }) => method === "sendPhoto");
  expect(photos.map(({ chatId, raw }) => [chatId, raw.includes(SCREEN)])).toEqual([[OWNER.id, true]]);
  expect(channel.gateway.model.prompt).toContain(`data:image/png;base64,${SCREEN.toString("base64")}`);
});

test("reportBack tells the group that asked how a call and a phone task ended, once each", async () => {
  calls.courses = [[{ status: "completed", duration: 48 }]];
  phone.script = [thinking("Opening Settings"), result("success", "Dark mode is on.")];
  const steps = [
    { tool: "callmycall_start_call", args: { ...booking, phone_number: "+447400123456" } },
    { tool: "cloudphone_execute", args: { instruction: "Turn on dark mode" } },
  ];
  const turn = await approved(steps, { inGroup: true });
  channel.answer(await turn.prompt(1), "allow");
  await turn.replies();
  await eventually(() => reports().length >= 2);

  // A round of the reporter that has nothing left to post.
  await sleep(3000);
  expect(
    reports()
      .map(({ chatId, text }) => `${chatId} ${text}`)
      .toSorted(),
  ).toEqual([
    expect.stringMatching(`^${GROUP.id} Phone task 731 on Pixel has ended.*Dark mode is on`),
    expect.stringMatching(`^${GROUP.id} The call to .447400123456 has ended: completed, 48 s`),
  ]);
  expect([calls.calls.length, phone.tasks.length]).toEqual([3, 1]);
});
