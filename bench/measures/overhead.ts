import { kit } from "../../test/cloudphone/kit.ts";
import { KEY, PIXEL } from "../../test/stand-ins/cloudphone.ts";
import { type Figure, race } from "../figure.ts";
import { withWorld } from "../support.ts";

const ROUNDS = 200;
const LATENCY_MS = 20;

export function measure(): Promise<Figure[]> {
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
    const [write = 0, bareWrite = 0] = await race(
      ROUNDS,
      tool("cloudphone_create_share_link"),
      bare("create/share/link"),
    );
    const against = (value: number) => ({ unit: "ms", baseline: { name: "a bare fetch", value } });
    return [
      { name: "A read tool at 20 ms latency", value: read, ...against(bareRead), atMost: { ratio: 1.1 } },
      { name: "A write: plan, grant, journal, request", value: write, ...against(bareWrite), atMost: { ratio: 1.5 } },
    ];
  });
}
