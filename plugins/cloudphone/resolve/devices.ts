import { askWhich, ErrandError, fold, matchByName, MINUTE, oneLine } from "../../core/index.ts";
import { type DeviceFilter, type DeviceRecord, listDevices } from "../client/requests.ts";
import type { PhoneContext } from "../settings.ts";

const PAGE_SIZE = 50;
const MOST_PAGES = 20;
const LIST_LIFETIME_MS = 5 * MINUTE;

export interface Device {
  id: string;
  name: string | undefined;
  userDeviceId: string | undefined;
}

export interface DeviceArguments {
  device_id?: string;
  user_device_id?: string;
}

export function deviceLabel({ id, name }: Pick<Device, "id" | "name">): string {
  return name ? `${name} (${id})` : id;
}

function toDevice(record: DeviceRecord): Device {
  // The key that holds the name is undocumented.
  const names = [record.name, record.device_name, record.deviceName, record.nickname, record.alias, record.remark];
  const name = names.find((value) => typeof value === "string" && value !== "") as string | undefined;
  const number = record.user_device_id;
  const userDeviceId = typeof number === "string" || typeof number === "number" ? String(number) : undefined;
  return { id: record.device_id, name: name && oneLine(name, 60), userDeviceId };
}

async function allDevices(context: PhoneContext, status?: DeviceFilter["status"]): Promise<Device[]> {
  const found = new Map<string, Device>();
  for (let page = 1, pages = 1; page <= Math.min(pages, MOST_PAGES); page += 1) {
    const { devices, totalPages } = await listDevices(context, { status, page, size: PAGE_SIZE });
    for (const record of devices) found.set(record.device_id, toDevice(record));
    pages = totalPages;
  }
  return [...found.values()];
}

function askWhichDevice(reason: "ambiguous" | "not_found" | "missing", devices: Device[], typed?: string): Error {
  const options = devices.map(({ id, name }) => ({ value: id, label: name ?? "unnamed" }));
  return askWhich({ argument: "device_id", noun: "device", typed, reason, options });
}

/** The service would fall back on the account's default device, which nobody would have seen in a prompt. */
async function onlyOnlineDevice(context: PhoneContext): Promise<Device> {
  const online = await allDevices(context, "online");
  const [device] = online;
  if (!device) throw new ErrandError("no_device", "No cloud phone is online. Start one in the CloudPhone console.");
  if (online.length > 1) throw askWhichDevice("missing", online);
  return device;
}

/** The one device that an id of either kind or a whole name stands for, so that its lock has one name. */
export async function resolveDevice(context: PhoneContext, args: DeviceArguments): Promise<Device> {
  const typed = args.device_id ?? args.user_device_id;
  if (typed === undefined) return onlyOnlineDevice(context);
  const hasId = ({ id, userDeviceId }: Device): boolean => fold(id) === fold(typed) || userDeviceId === fold(typed);

  const remembered = context.cache.get<Device[]>("devices")?.find(hasId);
  if (remembered) return remembered;
  const devices = await allDevices(context);
  context.cache.set("devices", devices, LIST_LIFETIME_MS);
  const identified = devices.find(hasId);
  if (identified) return identified;

  const { items, fit } = matchByName(typed, devices, ({ name }) => [name]);
  if (items.length > 1) throw askWhichDevice("ambiguous", items, typed);
  if (!items[0] || fit !== "whole") throw askWhichDevice("not_found", items[0] ? items : devices, typed);
  return items[0];
}

/** For a read, a well-formed id needs no look-up. */
export async function resolveDeviceId(context: PhoneContext, args: DeviceArguments): Promise<string> {
  const typed = fold(args.device_id ?? "");
  return /^[\da-f]{32}$/.test(typed) ? typed : (await resolveDevice(context, args)).id;
}
