import { systemCode } from "../errors.ts";

/** Names this process in the state file. The start time tells it from an earlier one with the same pid. */
export const thisProcess = `${process.pid}:${Math.round(performance.timeOrigin)}`;

export function isProcessAlive(name: string): boolean {
  const pid = Number.parseInt(name);
  if (pid === process.pid) return name === thisProcess;
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}
