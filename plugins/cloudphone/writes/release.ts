import { completed, type Plan, plural, type Reply } from "../../core/index.ts";
import { describeLock, deviceLabel } from "../format.ts";
import type { DeviceArguments } from "../model.ts";
import { resolveDevice } from "../resolve/devices.ts";
import type { CloudPhoneContext } from "../settings.ts";
import { latestTaskRow, lockOn, recentErrors, release } from "../store/locks.ts";

interface DeviceRelease {
  deviceId: string;
  /** The newest task that the prompt knew of. */
  lastRow: number;
}

export async function planRelease(
  args: DeviceArguments,
  context: CloudPhoneContext,
): Promise<Plan<DeviceRelease> | Reply> {
  const device = await resolveDevice(context, args);
  const lock = lockOn(context, device.id);
  const errors = recentErrors(context, device.id);
  if (!lock && errors === 0) return completed("The device is already free.", { device_id: device.id });
  const holder = lock
    ? `Held by ${describeLock(lock, context.clock.now())}. Releasing does not stop that task.`
    : `${plural(errors, "task")} in a row failed on it. Releasing allows more attempts.`;
  return {
    prompt: { title: "Release a cloud phone", lines: [`Device: ${deviceLabel(device)}`, holder] },
    target: device.id,
    action: { deviceId: device.id, lastRow: latestTaskRow(context, device.id) },
    needsPerson: "Only a person can lift this safeguard.",
  };
}

export async function performRelease({ deviceId, lastRow }: DeviceRelease, context: CloudPhoneContext): Promise<Reply> {
  release(context, deviceId, lastRow);
  const text = lockOn(context, deviceId)
    ? "The device was released, but a task that began after the prompt now holds it."
    : "The device is free for a new task. An earlier one may still be running on it.";
  return completed(text, { device_id: deviceId });
}
