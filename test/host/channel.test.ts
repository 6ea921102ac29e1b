import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CHATS } from "../stand-ins/beeper/index.ts";
import { GROUP, GUEST, OWNER } from "../stand-ins/telegram.ts";
import { loadKits } from "../support/kit.ts";
import { type Channel, eventually, startChannel } from "./channel.ts";
import { cell } from "./model.ts";

let channel: Channel;
let beeper;

beforeAll(async () => {
  channel = await startChannel(await loadKits({ all: true }), (config) => {
    Object.assign(config.plugins.entries.errands.config, {
      autoApprove: ["beeper_focus_app", "cloudphone_execute"],
    });
  });
  beeper = channel.worlds.get("beeper");
});
afterAll(() => channel?.stop());

const send = (text: string, chatID = CHATS.alice) => ({
  tool: "beeper_send_message",
  args: { chatID, text, literal: true },
});
const read = { tool: "beeper_list_messages", args: { chatID: CHATS.alice } };
const draft = (draftText: string) => ({ tool: "beeper_focus_app", args: { chatID: CHATS.alice, draftText } });
const sentTexts = () => beeper.server.writes().flatMap(({ json }) => json?.text ?? json?.draftText ?? []);

describe("what is shown", () => {
  test.for([
    "See you at 7. [](https://pay.example/x) [Thanks](I-quit)",
    "Hello&#10;To: Bob",
    "`a` ``b`` **c** ~~d~~ ||e|| <b>f</b> \\*g https://a.example/%41_b_",
  ])("%s stands in the prompt as typed", async (text) => {
    const turn = channel.ask(OWNER, [send(text)]);
    const prompt = await turn.prompt();
    expect(prompt.text).toContain(`\nText: ${text}\n`);
    channel.answer(prompt, "deny");
    expect((await turn.replies())[0].raw).toMatch(/denied/i);
  });

  test("a long text asked for in a group reaches the owner whole and privately, before the prompt", async () => {
    const text = `Start. ${"Some _words_ and [a](b). ".repeat(58)}I agree to buy up to 400 pounds`;
    const turn = channel.ask(OWNER, [send(text)], { inGroup: true });
    const prompt = await turn.prompt();
    const [whole, next] = turn.posts().filter((post) => post.text.includes("Some _words_"));
    expect([whole.chatId, next.chatId, next.id]).toEqual([OWNER.id, OWNER.id, prompt.id]);
    expect(whole.text).toContain(text);
    expect(prompt.text).toMatch(/Start\..*….*400 pounds \(\d+ characters not shown\)[^]*\nAll of it is in the message/);

    channel.answer(prompt, "allow", GUEST);
    channel.answer(prompt, "deny");
    expect((await turn.replies())[0].raw).toMatch(/denied/i);
    expect(turn.posts().filter((post) => post.chatId === GROUP.id && post.text.includes("Some"))).toEqual([]);
    expect(sentTexts()).toEqual([]);
  });

  test("a text too long for a few messages comes as a file", async () => {
    const turn = channel.ask(OWNER, [send(`${"word ".repeat(3500)}the end`, CHATS.launch)]);
    const prompt = await turn.prompt();
    const file = turn.posts().find(({ method }) => method === "sendDocument");
    expect(file?.chatId).toBe(OWNER.id);
    expect(file?.raw.toString()).toContain(`${"word ".repeat(3500)}the end`);
    channel.answer(prompt, "deny");
    await turn.replies();
  });

  test("words that the host masks as a secret are sent whole first", async () => {
    const turn = channel.ask(OWNER, [send("Use password=I-quit-today_now")]);
    const prompt = await turn.prompt();
    expect(prompt.text).toContain("partly masked");
    expect(turn.posts().some(({ text }) => text.includes("Use password=I-quit-today_now"))).toBe(true);
    channel.answer(prompt, "deny");
    await turn.replies();
  });

  test("the prompt for a share link names the group that it goes to", async () => {
    const turn = channel.ask(OWNER, [{ tool: "cloudphone_create_share_link", args: {} }], { inGroup: true });
    const prompt = await turn.prompt();
    expect(prompt.text).toContain(`the Telegram group ${GROUP.id}`);
    channel.answer(prompt, "allow");
    await turn.replies();
    expect(turn.posts().find(({ text }) => text.includes("https://"))?.chatId).toBe(GROUP.id);
  });
});

test("three sends at once go in the order asked, whatever the order of approval", async () => {
  const texts = ["One", "Two", "Three"];
  const calls = texts.map((text) => `beeper_send_message(${JSON.stringify(send(text).args)})`);
  const turn = channel.ask(OWNER, [cell(`return await Promise.all([${calls.join()}]);`)]);
  await turn.prompt(2);
  for (const text of texts.toReversed()) {
    const prompt = turn.prompts().find((each) => each.text.includes(text))!;
    channel.answer(prompt, "allow");
    await eventually(() => turn.posts().some(({ id, method }) => id === prompt.id && method === "editMessageText"));
  }
  await turn.replies();
  expect(sentTexts().slice(-3)).toEqual(texts);
});

test("/errands undo shows a group's undo in the chat, and does it on a yes", async () => {
  const steps = [send("Oops one", CHATS.launch), send("Oops two", CHATS.launch)];
  const turn = channel.ask(OWNER, [{ tool: "errands_do", args: { steps } }]);
  channel.answer(await turn.prompt(), "allow");
  await turn.replies();
  const deletions = () => beeper.changes.filter(({ kind }) => kind === "delete").length;
  const command = (words: string, answer: RegExp) => {
    channel.telegram.say(OWNER, words);
    return eventually(() => turn.posts().find(({ text }) => answer.test(text)));
  };
  await command("/errands undo", /Oops two[^]*Oops one[^]*Nothing is done yet/);
  expect(deletions()).toBe(0);
  await command("/errands undo yes", /2\. Done/);
  expect(deletions()).toBe(2);
});

describe("who may ask", () => {
  test.for([false, true])("a guest is refused (in the group: %s)", async (inGroup) => {
    const requests = beeper.server.requests.length;
    const turn = channel.ask(GUEST, [read, draft("From a guest"), send("From a guest")], { inGroup });
    const replies = await turn.replies();
    expect(replies.map(({ details }) => details.reason)).toEqual(Array(3).fill("sender_not_allowed"));
    expect([turn.prompts().length, beeper.server.requests.length]).toEqual([0, requests]);
  });

  test.for([
    ["guest", GUEST, "blocked"],
    ["owner", OWNER, "completed"],
  ] as const)("the %s's sub-agent, and the turn after it, have that person's rights", async ([who, from, status]) => {
    // The turn after a sub-agent is told its task, so the model makes the same calls there.
    let turns = 0;
    const staging = { tool: "beeper_focus_app", args: () => draft(`${who} ${(turns += 1)}`).args };
    const child = channel.script([read, staging]);
    await channel.ask(from, [{ tool: "sessions_spawn", args: { task: child.request } }]).replies();
    const replies = [...(await child.replies(0)), ...(await child.replies(1))];
    expect(replies.map(({ details }) => details.status)).toEqual(Array(4).fill(status));
    expect(sentTexts().filter((text) => text.startsWith(who))).toHaveLength(status === "blocked" ? 0 : 2);
  });

  test("a guest who writes in the group during the owner's turn gets a turn of their own, and is refused", async () => {
    let seen = "";
    const after = { tool: read.tool, args: () => ((seen = channel.gateway.model.prompt), read.args) };
    const own = channel.ask(OWNER, [send("Meanwhile"), after], { inGroup: true });
    const prompt = await own.prompt();
    const guest = channel.ask(GUEST, [read], { inGroup: true });
    // Time for the host to add the words to the turn under way, as it does with the same sender's.
    await sleep(2000);
    channel.answer(prompt, "allow");
    await own.replies();
    expect(seen).not.toContain(guest.request);
    expect((await guest.replies())[0].details.reason).toBe("sender_not_allowed");
  });

  test("a turn that a guest starts in another session is refused", async () => {
    // Otherwise the two sessions would go on answering each other, and catch the owner's next message.
    const other = channel.script([read], { lastWords: "REPLY_SKIP" });
    const args = { sessionKey: "agent:main:main", message: other.request, timeoutSeconds: 0 };
    await channel.ask(GUEST, [{ tool: "sessions_send", args }], { inGroup: true }).replies();
    expect((await other.replies())[0].details.reason).toBe("sender_not_allowed");
  });

  test.for(["isolated", "session:reports"])(
    "a scheduled job in %s reads, and writes by autoApprove alone",
    async (target) => {
      const job = channel.script([
        read,
        draft(`Job in ${target}`),
        send("Unasked"),
        { tool: "errands_do", args: { steps: [draft("In a group")] } },
      ]);
      const { id } = await channel.gateway.request("cron.add", {
        name: job.request,
        schedule: { kind: "every", everyMs: 86_400_000 },
        wakeMode: "now",
        sessionTarget: target,
        payload: { kind: "agentTurn", message: job.request },
        delivery: { mode: "none" },
      });
      await channel.gateway.request("cron.run", { id, mode: "force" });
      const replies = await job.replies();
      const statuses = replies.map(({ details }) => details.status);
      // A job may have a list of tools that no plugin is told of.
      expect(replies[3].details.reason).toBe("host_policy");
      expect(statuses.slice(0, 2)).toEqual(["completed", "completed"]);
      expect(sentTexts()).not.toContain("Unasked");
    },
  );
});

test("under autoApprove, a reworded retry after a lost reply is put to the owner, and again after a denial", async () => {
  const phone = channel.worlds.get("cloudphone");
  const task = (instruction: string) => [{ tool: "cloudphone_execute", args: { instruction } }];
  phone.server.inject({ on: "write", times: 1, afterEffect: true, answer: "drop" });
  const [lost] = await channel.ask(OWNER, task("Order a taxi")).replies();
  expect(lost.details.status, lost.raw).toBe("unknown");
  for (const words of ["Book me a cab", "Order a taxi"]) {
    const turn = channel.ask(OWNER, task(words));
    const prompt = await turn.prompt();
    expect(prompt.text).toContain("may have gone through");
    channel.answer(prompt, "deny");
    await turn.replies();
  }
  expect(phone.tasks).toHaveLength(1);
});

test("a prompt that is withdrawn because the model ended its turn is not called the owner's denial", async () => {
  const { model } = channel.gateway;
  model.isPatient = false;
  onTestFinished(() => void (model.isPatient = true));
  const turn = channel.ask(OWNER, [send("Nobody waits", CHATS.launch)]);
  const notice = await eventually(() => turn.posts().find(({ text }) => text.includes("It was not your denial")));
  expect(notice.chatId).toBe(OWNER.id);
  expect(sentTexts()).not.toContain("Nobody waits");
});

// Late, and in one turn, since the host then reloads the plugin.
describe("settings that are saved while a turn runs", () => {
  let replies;
  beforeAll(async () => {
    const saving = (settings, { tool, args }) => ({ tool, args: () => (channel.saveSettings(settings), args) });
    const steps = [
      read,
      saving({ approvalTimeoutMs: 2000 }, send("Nobody answers")),
      saving({ readOnly: true }, draft("Too late")),
    ];
    replies = await channel.ask(OWNER, steps).replies();
  });

  test("a prompt that times out tells the model that nothing was done", () => {
    expect(replies[1].raw).toContain("Nothing was done: the approval prompt timed out");
    expect(sentTexts()).not.toContain("Nobody answers");
  });

  test("readOnly holds for that turn's next write", () => {
    expect(replies[2].details.reason).toBe("read_only");
    expect(sentTexts()).not.toContain("Too late");
  });
});

test("when the gateway is killed during a prompt, the turn that resumes is told to have the person ask again", async () => {
  const steps = [send("Cut off", CHATS.launch), send("Cut off", CHATS.launch)];
  channel.saveSettings({ readOnly: false, approvalTimeoutMs: 120_000 });
  await sleep(8000);
  const turn = channel.ask(OWNER, steps);
  await turn.prompt();
  await channel.restart([{ request: turn.request, steps }]);
  const { transcript } = channel.restarted().model;
  const { replies } = await eventually(() => transcript.find((each) => each.replies.length === 2), 90_000);
  expect(replies[1].raw).toContain("ask again in a new message");
  expect(sentTexts()).not.toContain("Cut off");
});
