import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import { PIXEL, type startCloudPhone } from "../stand-ins/cloudphone.ts";
import { kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<Awaited<ReturnType<typeof startCloudPhone>>>) {
  test("a request goes through its prompt to the phone, once, and the outcome comes back", async () => {
    const { gateway, world } = stage();
    const { prompts, reply } = await gateway.ask(kit.errands[0]);
    expect(prompts).toMatchObject([{ description: expect.stringContaining("“Open Settings and turn on dark mode”") }]);
    expect(reply.details).toMatchObject({ ok: true, status: "done", result: { message: "Dark mode is on." } });
    expect(reply.raw.split("Dark mode is on.")).toHaveLength(2);
    expect(world.tasks).toHaveLength(1);
  });

  test("a task started in a turn is followed by a direct invocation", async () => {
    const { gateway } = stage();
    const { reply } = await gateway.call("cloudphone_execute", { instruction: "打开微信", max_steps: "", lang: null });
    const { details } = await gateway.invoke("cloudphone_task_result", { task_id: reply.details.task_id });
    expect(details).toMatchObject({ ok: true, status: "done" });
    expect((await gateway.call("cloudphone_release_device")).reply.text).toContain("already free");
  });

  test("the reads answer, and a share link needs approval", async () => {
    const { gateway, world } = stage();
    const tools = [
      "get_user_profile",
      "list_devices",
      "get_device_info",
      "get_device_screenshot_url",
      "create_share_link",
    ];
    const steps = tools.map((tool) => ({ tool: `cloudphone_${tool}`, args: {} }));
    const { prompts, replies } = await gateway.ask({ request: "Show me my phone, then share it.", steps });
    expect(replies.slice(0, 3).map(({ text }) => JSON.parse(text))).toMatchObject([
      { nickname: "Sample account" },
      { content: [PIXEL, {}] },
      PIXEL,
    ]);
    expect(replies[3].raw).toContain("X-Amz-Signature=***");
    expect(replies[4].raw).toContain("https://live.example/s/1");
    expect(prompts).toMatchObject([{ title: "Share a cloud phone" }]);
    expect(world.links).toHaveLength(1);
  });

  test("a program gets the signed link whole, though the host masks it for the model", async () => {
    const { details } = await stage().gateway.invoke("cloudphone_get_device_screenshot_url");
    expect(details.screenshot_url).toContain("X-Amz-Signature=a%2Fb");
  });
}
