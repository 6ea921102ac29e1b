import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { kit as beeperKit } from "../beeper/kit.ts";
import { booking, kit as callmycall } from "../callmycall/kit.ts";
import { kit as cloudphone } from "../cloudphone/kit.ts";
import { kit as overview } from "../overview/kit.ts";
import { CHATS } from "../stand-ins/beeper/index.ts";
import { approveCommand, type Decision, type Network } from "../stand-ins/chat/network.ts";
import { result, SCREEN } from "../stand-ins/cloudphone.ts";
import type { Step } from "../support/kit.ts";
import { type Channels, NAMES, startChannels } from "./channels.ts";

let channels: Channels;
let beeper;
let calls: Awaited<ReturnType<typeof callmycall.start>>;
let phone: Awaited<ReturnType<typeof cloudphone.start>>;

beforeAll(async () => {
  channels = await startChannels([beeperKit, callmycall, cloudphone, overview], (config, networks) => {
    config.plugins.entries.errands.config.reportBack = true;
    config.accessGroups = { guests: { type: "message.senders", members: { signal: [networks.signal.ids.guest] } } };
  });
  [beeper, calls, phone] = ["beeper", "callmycall", "cloudphone"].map((id) => channels.worlds.get(id));
});
afterAll(() => channels?.stop());

/** Each is markup on some channel. They are apart, since one piece of markup can put another in code, or end that code. */
const SAMPLES = [
  ["markup", "<@U1> <@1> & &lt; *x* _y_ <b> @everyone"],
  ["a bare mention", "Tell @everyone now"],
  ["backticks", "a `b` *x* c` ```d``` _y_ z"],
] as const;
const REFUSAL = /requires|not authorized/i;

const send = (text: string) => ({ tool: "beeper_send_message", args: { chatID: CHATS.alice, text, literal: true } });
const timesSent = (text: string) => beeper.server.writes().filter(({ json }) => json?.text === text).length;

describe.for(NAMES)("%s", (name) => {
  let network: Network;
  beforeAll(async () => {
    network = channels.networks[name];
    // Signal's target gets Discord's prompts too, and no one wording is shown as typed on both. Discord comes last.
    if (name === "discord") await channels.reconfigure(name, {}, { approvals: undefined });
  });

  /** The owner asks and answers, so that a failed expectation leaves no prompt open to hold up the next test. */
  async function decided(decision: Decision, step: Step, where = {}) {
    const turn = channels.ask(name, "owner", [step], where);
    const prompt = await turn.prompt();
    network.answer("owner", prompt, decision);
    const [reply] = await turn.replies();
    return { ...turn, prompt, reply };
  }

  /** The guest types `/approve`, as if they had learnt the id, and the owner then denies. */
  async function guestApproves(text: string) {
    const turn = channels.ask(name, "owner", [send(text)], { inGroup: true });
    const prompt = await turn.prompt();
    const attempt = channels.command(name, "guest", approveCommand(prompt, "allow"));
    // Discord always answers. The others may not, but they take a chat's commands in order and answer this one.
    if (name !== "discord") network.say("guest", "/errands status");
    await attempt.shows(/requires|to use this command/i);
    network.answer("owner", prompt, "deny");
    await turn.replies();
    return { wasPrompted: turn.prompts().some(({ to }) => to === "guest"), sends: timesSent(text) };
  }

  describe("a prompt", () => {
    test.for([
      ["allow", false, 1],
      ["deny", false, 0],
      ["allow", true, 1],
      ["deny", true, 0],
    ] as const)("reaches only the owner, whose %s holds (in the group: %s)", async ([decision, inGroup, sends]) => {
      const text = `Running late ${name} ${decision} ${inGroup}`;
      const turn = await decided(decision, send(text), { inGroup });
      expect(turn.prompts().map(({ to }) => to)).toEqual(["owner"]);
      expect(turn.prompt.text).toContain(`Text: “${text}”`);
      expect(turn.posts().filter(({ to, sent }) => to !== "owner" && /late|Alice/.test(JSON.stringify(sent)))).toEqual(
        [],
      );
      expect(turn.posts().find((post) => post.text.startsWith("Finished"))?.to).toBe(inGroup ? "group" : "owner");
      expect(timesSent(text)).toBe(sends);
    });

    test("comes after the whole of a long text, which is private too", async () => {
      const text = `Start. ${"Some more words. ".repeat(80)}I agree to buy up to 400 pounds`;
      const turn = await decided("deny", send(text), { inGroup: true });
      const [whole, next, ...others] = turn.posts().filter((post) => post.text.includes("Some more") && !post.isEdit);
      expect([whole.to, next, others]).toEqual(["owner", turn.prompt, []]);
      expect(whole.text).toContain(text);
      expect(next.text).toContain("All of it is in the message just before this one.");
    });

    test("comes after a file, for a text too long for a few messages", async () => {
      const text = `${"word ".repeat(3500)}the end`;
      const turn = await decided("deny", {
        tool: "beeper_send_message",
        args: { chatID: CHATS.launch, text, literal: true },
      });
      const [first] = turn.posts().filter((post) => post.files.length > 0 || post === turn.prompt);
      expect([first.to, first.files.map(({ bytes }) => bytes.includes(text))]).toEqual(["owner", [true]]);
    });
  });

  describe("a guest", () => {
    test.for([false, true])("is refused every tool (in the group: %s)", async (inGroup) => {
      const requests = beeper.server.requests.length;
      const read = { tool: "beeper_list_messages", args: { chatID: CHATS.alice } };
      const turn = channels.ask(name, "guest", [read, send("From a guest")], { inGroup });
      const replies = await turn.replies();
      expect(replies.map(({ details }) => details.reason)).toEqual(Array(2).fill("sender_not_allowed"));
      expect([turn.prompts().length, beeper.server.requests.length]).toEqual([0, requests]);
    });

    test("who is paired neither sees a prompt nor can answer one", async () => {
      expect(await guestApproves(`Not for a guest on ${name}`)).toEqual({ wasPrompted: false, sends: 0 });
    });
  });

  describe.for(SAMPLES)("text with %s stands as typed", ([, sample]) => {
    test("in the prompt", async () => {
      const { prompt } = await decided("deny", send(sample));
      // Code may be padded, and other words are in quotes.
      expect(/^Text: +“?(.*?)”? *$/m.exec(prompt.text)?.[1]).toBe(sample);
    });

    test("in the whole text", async () => {
      const text = `${sample} ${"and so on ".repeat(70)}${sample}`;
      const turn = await decided("deny", send(text));
      expect(turn.posts().find((post) => post.text.includes("and so on"))?.text).toContain(`“${text}”`);
    });

    test("in an answer to /errands", async () => {
      const text = `${name} ${sample}`;
      await decided("allow", send(text));
      const answer = await channels.command(name, "owner", "/errands activity").shows(/Alice|requires/);
      expect(answer.text).toContain(text);
    });
  });

  // One for all the samples, since a report is held back for 15 seconds.
  test("a report reaches the group that asked, with its text as typed", async () => {
    const text = SAMPLES.map(([, sample]) => sample).join(" ");
    phone.script = [result("success", text)];
    const step = { tool: "cloudphone_execute", args: { instruction: `Read the note from ${name}` } };
    const report = await (await decided("allow", step, { inGroup: true })).shows(/Phone task .* has ended/);
    expect([report.to, report.text]).toEqual(["group", expect.stringContaining(text)]);
  });

  describe("/errands", () => {
    test("status answers the owner, and not a guest", async () => {
      const ask = (from) => channels.command(name, from, "/errands status").shows(/./);
      expect(await ask("guest")).toMatchObject({ to: "guest", text: expect.stringMatching(REFUSAL) });
      expect(await ask("owner")).toMatchObject({ to: "owner", text: expect.stringContaining("CallMyCall") });
    });

    test("stop hangs up for the owner, and not for a guest", async () => {
      calls.courses = [["in-progress"]];
      const args = { ...booking, phone_number: `+44740012345${NAMES.indexOf(name)}` };
      await decided("allow", { tool: "callmycall_start_call", args });
      const { sid } = calls.calls.at(-1)!;

      await channels.command(name, "guest", "/errands stop").shows(REFUSAL);
      expect(calls.hangUps).not.toContain(sid);
      const answer = await channels.command(name, "owner", "/errands stop").shows(/hung up|requires/);
      expect(answer.text).toContain(`${args.phone_number} was hung up`);
      expect(calls.hangUps).toContain(sid);
    });
  });

  test.for(["owner", "group"])("a screenshot arrives as a picture in the %s's chat", async (place) => {
    const step = { tool: "cloudphone_get_device_screenshot_url", args: {} };
    const turn = channels.ask(name, "owner", [step], { inGroup: place === "group" });
    await turn.replies();
    const posted = turn.posts().flatMap(({ to, files }) => files.map((file) => ({ to, ...file })));
    expect(posted).toEqual([{ to: place, isPicture: true, bytes: SCREEN }]);
  });

  // Last, since it undoes the set-up. These are the host's rules, on which the doctor's warnings rest.
  test("a guest whom allowFrom names is an approver, except on Discord", async () => {
    const { owner, guest } = network.ids;
    await channels.reconfigure(name, { allowFrom: [guest, owner] });
    expect(await guestApproves(`Approved by a guest on ${name}`)).toEqual(
      {
        signal: { wasPrompted: false, sends: 1 },
        slack: { wasPrompted: true, sends: 1 },
        discord: { wasPrompted: false, sends: 0 },
      }[name],
    );
  });

  test("a guest who is moved out of allowFrom can still write, and is no approver", async () => {
    const { owner } = network.ids;
    // Slack's private chats ignore access groups.
    const cure =
      name === "signal" ? { dmPolicy: "allowlist", allowFrom: [owner, "accessGroup:guests"] } : { allowFrom: [owner] };
    await channels.reconfigure(name, cure);
    expect(await guestApproves(`No longer for a guest on ${name}`)).toEqual({ wasPrompted: false, sends: 0 });
  });
});
