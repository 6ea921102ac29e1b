import { readFileSync } from "node:fs";
import { uptime } from "node:os";
import { MINUTE, SECOND } from "../basics/units.ts";
import { systemCode } from "../replies/errors.ts";

/** When the kernel started a process, where the system tells. */
function startTicks(pid: number): string {
  try {
    return (
      readFileSync(`/proc/${pid}/stat`, "utf8")
        .replace(/^.*\) /s, "")
        .split(" ")[19] ?? ""
    );
  } catch {
    return "";
  }
}

/** Names this process in the state file. Its start tells it from another that has had, or gets, the same pid. */
export const thisProcess = `${process.pid}:${Math.round(performance.timeOrigin)}:${startTicks(process.pid)}`;

function exists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

export function isProcessAlive(name: string): boolean {
  const [pid, startedAt, ticks] = name.split(":");
  if (Number(pid) === process.pid) return name === thisProcess;
  if (!exists(Number(pid))) return false;
  if (ticks) return ticks === startTicks(Number(pid));
  const bootedAt = Date.now() - uptime() * SECOND;
  return !(Number(startedAt) < bootedAt - MINUTE);
}
