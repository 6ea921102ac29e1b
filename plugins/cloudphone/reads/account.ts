import {
  completed,
  countThatFit,
  type Format,
  countItemsThatFit,
  plural,
  type Reply,
  wantsItems,
} from "../../core/index.ts";
import { type DeviceFilter, getDeviceInfo, getProfile, listDevices } from "../client/requests.ts";
import { passOn } from "../format.ts";
import type { DeviceArguments } from "../model.ts";
import { resolveDeviceId } from "../resolve/devices.ts";
import type { CloudPhoneContext } from "../settings.ts";

const DEVICE_LIST_BUDGET = 9000;

export async function showProfile(_args: unknown, context: CloudPhoneContext): Promise<Reply> {
  return passOn("The account's profile.", await getProfile(context));
}

export async function showDevices(
  { format, ...filter }: DeviceFilter & { format?: Format },
  context: CloudPhoneContext,
): Promise<Reply> {
  const { devices, totalPages, data } = await listDevices(context, filter);
  const page = filter.page ?? 1;
  const summary = `${plural(devices.length, "device")} on page ${page} of ${totalPages}.`;
  const encoded = devices.map((record) => JSON.stringify(record));
  const shown = wantsItems(format) ? countItemsThatFit(devices, format) : countThatFit(encoded, DEVICE_LIST_BUDGET);
  const note = shown < devices.length ? ` Only ${shown} fit: pass size ${shown} and go by page.` : "";
  if (wantsItems(format)) return completed(summary + note, { page, totalPages, items: devices.slice(0, shown) });
  return passOn(summary + note, { ...data, content: devices.slice(0, shown) });
}

export async function showDevice(args: DeviceArguments, context: CloudPhoneContext): Promise<Reply> {
  const deviceId = await resolveDeviceId(context, args);
  return passOn("The device's details.", await getDeviceInfo(context, deviceId), { device_id: deviceId });
}
