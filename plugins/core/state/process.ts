import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { uptime } from "node:os";
import { DAY, HOUR, MINUTE, SECOND } from "../basics/units.ts";
import { systemCode } from "../replies/errors.ts";

const CLOCK_SLACK_MS = 10 * SECOND;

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

/** When a process started, by `ps`, for a system such as macOS that has no `/proc`. */
function startByPs(pid: number): number | undefined {
  const { stdout } = spawnSync("ps", ["-o", "etime=", "-p", String(pid)], { encoding: "utf8", timeout: SECOND });
  const [age, days = 0, hours = 0, minutes, seconds] = /(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+)/.exec(stdout ?? "") ?? [];
  if (!age) return undefined;
  return Date.now() - (Number(days) * DAY + Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND);
}

export function isProcessAlive(name: string): boolean {
  const [pid, startedAt, ticks] = name.split(":");
  if (Number(pid) === process.pid) return name === thisProcess;
  if (!exists(Number(pid))) return false;
  if (ticks) return ticks === startTicks(Number(pid));
  // Whoever has the pid now is another process if it started later, as all did that started after a boot.
  const holderStartedAt = startByPs(Number(pid)) ?? Date.now() - uptime() * SECOND;
  return !(Number(startedAt) < holderStartedAt - CLOCK_SLACK_MS);
}
