import { askWhich, chooseByName, ErrandError, fold, MINUTE, oneLine, type Option } from "../../core/index.ts";
import { type DeviceFilter, type DeviceRecord, listDevices } from "../client/requests.ts";
import type { Device, DeviceArguments } from "../model.ts";
import type { CloudPhoneContext } from "../settings.ts";

const PAGE_SIZE = 50;
const MAX_PAGES = 20;
const LIST_LIFETIME_MS = 5 * MINUTE;

function toDevice(record: DeviceRecord): Device {
  // The key that holds the name is undocumented.
  const names = [record.name, record.device_name, record.deviceName, record.nickname, record.alias, record.remark];
  const name = names.find((value) => typeof value === "string" && value !== "") as string | undefined;
  const number = record.user_device_id;
  const userDeviceId = typeof number === "string" || typeof number === "number" ? String(number) : undefined;
  return { id: record.device_id, name: name && oneLine(name, 60), userDeviceId };
}

async function allDevices(context: CloudPhoneContext, status?: DeviceFilter["status"]): Promise<Device[]> {
  const found = new Map<string, Device>();
  for (let page = 1, pages = 1; page <= Math.min(pages, MAX_PAGES); page += 1) {
    const { devices, totalPages } = await listDevices(context, { status, page, size: PAGE_SIZE });
    for (const record of devices) found.set(record.device_id, toDevice(record));
    pages = totalPages;
  }
  return toldApart([...found.values()]);
}

function optionFor({ id, name }: Device): Option {
  return { value: id, label: name ?? "unnamed" };
}

/** A prompt shows the name alone, so one that two devices share takes the id with it. */
function toldApart(devices: Device[]): Device[] {
  const byName = Map.groupBy(devices, ({ name }) => name);
  return devices.map((device) => ({ ...device, hasNamesake: (byName.get(device.name)?.length ?? 0) > 1 }));
}

/** The service would fall back on the account's default device, which nobody would have seen in a prompt. */
async function onlyOnlineDevice(context: CloudPhoneContext): Promise<Device> {
  const online = await allDevices(context, "online");
  const [device] = online;
  if (!device) throw new ErrandError("no_device", "No cloud phone is online. Start one in the CloudPhone console.");
  if (online.length === 1) return device;
  throw askWhich({ argument: "device_id", noun: "device", reason: "missing", options: online.map(optionFor) });
}

/** The one device that an id of either kind or a name stands for, so that its lock has one name. */
export async function resolveDevice(context: CloudPhoneContext, args: DeviceArguments): Promise<Device> {
  const typed = args.device_id ?? args.user_device_id;
  if (typed === undefined) return onlyOnlineDevice(context);
  const hasId = ({ id, userDeviceId }: Device): boolean => fold(id) === fold(typed) || userDeviceId === fold(typed);

  const remembered = context.cache.get<Device[]>("devices")?.find(hasId);
  if (remembered) return remembered;
  const devices = await allDevices(context);
  context.cache.set("devices", devices, LIST_LIFETIME_MS);
  return (
    devices.find(hasId) ??
    chooseByName(typed, devices, {
      argument: "device_id",
      noun: "device",
      names: ({ name }) => [name],
      option: optionFor,
      accept: "words",
      advice: "The account has no devices. The person can add one in the CloudPhone console.",
    })
  );
}

/** For a read, a well-formed id needs no look-up. */
export async function resolveDeviceId(context: CloudPhoneContext, args: DeviceArguments): Promise<string> {
  const typed = fold(args.device_id ?? "");
  return /^[\da-f]{32}$/.test(typed) ? typed : (await resolveDevice(context, args)).id;
}
