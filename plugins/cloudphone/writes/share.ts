import { completed, describeChat, type Plan, type Reply, type WriteContext } from "../../core/index.ts";
import { createShareLink } from "../client/requests.ts";
import { describeDelivery, deviceLabel } from "../format.ts";
import type { DeviceArguments } from "../model.ts";
import { resolveDevice } from "../resolve/devices.ts";
import type { CloudPhoneContext, Settings } from "../settings.ts";

const NO_CHAT_WARNING =
  "The link cannot be posted here, and may reach you masked and unusable. To be sure of it, deny this and ask from " +
  "a chat channel, or use the CloudPhone console.";

export async function planShare(args: DeviceArguments, context: CloudPhoneContext): Promise<Plan<string>> {
  const device = await resolveDevice(context, args);
  const lines = [
    `Device: ${deviceLabel(device)}`,
    context.chat ? `The link goes to ${describeChat(context.chat)}.` : NO_CHAT_WARNING,
    "Anyone who has it gets access, for good.",
  ];
  return { prompt: { title: "Share a cloud phone", lines, critical: true }, target: device.id, action: device.id };
}

export async function performShare(deviceId: string, context: WriteContext<Settings>): Promise<Reply> {
  const link = await createShareLink(context, deviceId);
  const delivery = await context.deliver({ text: link });
  // The journal keeps a reply's text, so the link goes in the details alone.
  const text = describeDelivery("link", delivery).replaceAll(link, "the link");
  return completed(text, { device_id: deviceId, share_url: link });
}
