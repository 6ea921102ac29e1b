import type { Details } from "../core/index.ts";

/** After this many retries of a failed task, a device takes no more for a while. */
export const MAX_RETRIES = 2;

export interface Device {
  id: string;
  name: string | undefined;
  userDeviceId: string | undefined;
  hasNamesake?: boolean;
}

export interface DeviceArguments {
  device_id?: string;
  user_device_id?: string;
}

export interface TaskEnding {
  /** `unconfirmed`: the task is over, but nothing said that it succeeded. */
  outcome: "success" | "error" | "unconfirmed";
  message: string | undefined;
  result?: Details;
  /** The message shows that the phone agent broke off, whatever the status says. */
  hasBrokenOff?: boolean;
}

/** What is remembered of a task's steps. Its size does not grow with their number. */
export interface TaskSteps {
  count: number;
  opening: string[];
  latest: string[];
}

export interface TaskRecord {
  steps: TaskSteps;
  ending: TaskEnding | undefined;
}

/** A task that has not ended, with the lock on its device. `taskId` is null until the service names it. */
export interface DeviceLock {
  taskId: number | null;
  deviceId: string;
  deviceName: string | null;
  instruction: string;
  startedAt: number;
  lockedUntil: number;
}

export function noSteps(): TaskSteps {
  return { count: 0, opening: [], latest: [] };
}
