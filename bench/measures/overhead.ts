import { HOUR } from "../../plugins/core/index.ts";
import { kit as beeper } from "../../test/beeper/kit.ts";
import { kit } from "../../test/cloudphone/kit.ts";
import { CHATS } from "../../test/stand-ins/beeper/index.ts";
import { KEY, PIXEL } from "../../test/stand-ins/cloudphone.ts";
import { type Figure, race } from "../figure.ts";
import { withWorld } from "../support.ts";

const ROUNDS = 200;
const LATENCY_MS = 20;

/** A send also reads the chat before and after, to prove what happened. */
function measureSend(): Promise<Figure> {
  return withWorld(beeper, async (world, errands) => {
    world.server.latencyMs = LATENCY_MS;
    let serial = 0;
    const send = async () => {
      const { details, text } = await errands.call("beeper_send_message", {
        chatID: CHATS.alice,
        text: `No. ${++serial}`,
      });
      if (details.status !== "completed") throw new Error(text);
    };
    const bare = async () => {
      const headers = { authorization: `Bearer ${world.settings.apiKey}`, "content-type": "application/json" };
      const url = `${world.settings.baseUrl}/v1/chats/${encodeURIComponent(CHATS.alice)}/messages`;
      const response = await fetch(url, { method: "POST", headers, body: JSON.stringify({ text: "Bare" }) });
      if (!response.ok) throw new Error(await response.text());
      await response.json();
    };
    const [value = 0, base = 0] = await race(15, send, bare);
    const baseline = { name: "one bare POST, which confirms nothing", value: base };
    return { name: "A Beeper message, sent and confirmed", unit: "ms", value, baseline, atMost: { ratio: 10 } };
  });
}

/** Every write that can be undone also reads before and after, so the baseline makes those requests too. */
function measureReversible(): Promise<Figure> {
  return withWorld(beeper, async (world, errands) => {
    world.server.latencyMs = LATENCY_MS;
    const archive = async () => {
      world.server.requests.length = 0;
      const { details, text } = await errands.call("beeper_archive_chat", { chatID: CHATS.alice });
      if (details.status !== "completed" || !world.chat(CHATS.alice).isArchived) throw new Error(text);
    };
    await archive();
    const requests = [...world.server.requests];
    const bare = async () => {
      const headers = { authorization: `Bearer ${world.settings.apiKey}`, "content-type": "application/json" };
      for (const { method, path, json } of requests) {
        await (await fetch(world.settings.baseUrl + path, { method, headers, body: JSON.stringify(json) })).text();
      }
    };
    // The undo proves that the record was kept, and sets the chat up for the next round.
    const undo = async () => {
      const { text } = await errands.call("errands_undo", {});
      if (world.chat(CHATS.alice).isArchived) throw new Error(text);
    };
    const [base = 0, , value = 0] = await race(30, bare, undo, archive);
    return {
      name: "The lightest write that keeps a record for undo",
      unit: "ms",
      value,
      baseline: { name: `its ${requests.length} requests by a bare fetch`, value: base },
      atMost: { ratio: 1.5 },
    };
  });
}

export async function measure(): Promise<Figure[]> {
  return [...(await measureLightest()), await measureReversible(), await measureSend()];
}

function measureLightest(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    world.server.latencyMs = LATENCY_MS;
    const device = { device_id: PIXEL.device_id };
    const bare = (path: string) => async () => {
      const headers = { authorization: KEY, "content-type": "application/json" };
      const url = `${world.settings.baseUrl}/openapi/v1/devices/${path}`;
      await (await fetch(url, { method: "POST", headers, body: JSON.stringify(device) })).json();
    };
    const tool = (name: string) => async () => {
      const { details, text } = await errands.call(name, device);
      if (!details.ok) throw new Error(text);
    };
    const [read = 0, bareRead = 0] = await race(ROUNDS, tool("cloudphone_get_device_info"), bare("info"));
    // Otherwise each round would be a repeat of all before it, and be checked against them.
    const ageJournal = () =>
      errands.installation.coreStore.run("UPDATE journal SET finished_at = started_at - ?", HOUR);
    const [write = 0, bareWrite = 0] = await race(
      ROUNDS,
      tool("cloudphone_create_share_link"),
      bare("create/share/link"),
      ageJournal,
    );
    const against = (value: number) => ({ unit: "ms", baseline: { name: "a bare fetch", value } });
    return [
      { name: "The lightest read, at 20 ms latency", value: read, ...against(bareRead), atMost: { ratio: 1.1 } },
      {
        name: "The lightest write: plan, grant, journal, one request",
        value: write,
        ...against(bareWrite),
        atMost: { ratio: 1.5 },
      },
    ];
  });
}
