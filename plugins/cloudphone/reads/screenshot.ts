import { completed, ErrandError, type Picture, type Reply, SECOND, withDeadline } from "../../core/index.ts";
import { downloadPicture } from "../client/pictures.ts";
import { getScreenshotUrl } from "../client/requests.ts";
import { describeDelivery } from "../format.ts";
import type { DeviceArguments } from "../model.ts";
import { resolveDeviceId } from "../resolve/devices.ts";
import type { CloudPhoneContext } from "../settings.ts";

const DOWNLOAD_DEADLINE_MS = 60 * SECOND;

/** Posts the picture in the chat and shows it to the model. When it cannot be fetched, its link is posted instead. */
export async function takeScreenshot(args: DeviceArguments, context: CloudPhoneContext): Promise<Reply> {
  const deviceId = await resolveDeviceId(context, args);
  const link = await getScreenshotUrl(context, deviceId);
  const details = { device_id: deviceId, screenshot_url: link };
  let picture: Picture;
  try {
    picture = await downloadPicture(withDeadline(context, DOWNLOAD_DEADLINE_MS), link);
  } catch (error) {
    if (!(error instanceof ErrandError) || context.signal.aborted) throw error;
    const delivery = describeDelivery("link", await context.deliver({ text: link }));
    const text = `The picture could not be fetched, so you have not seen the screen. ${error.message} ${delivery}`;
    return completed(text, { ...details, partial: true });
  }
  return { ...completed(describeDelivery("picture", await context.deliver({ picture })), details), picture };
}
