import {
  blocked,
  EarlyReply,
  formatDuration,
  ifStateWorks,
  type Plan,
  type Reply,
  running,
  SECOND,
  type WriteContext,
} from "../../core/index.ts";
import { type Submission, submitTask } from "../client/requests.ts";
import { deviceBusy } from "../format.ts";
import { followTask } from "../reads/follow.ts";
import { type DeviceArguments, deviceLabel, resolveDevice } from "../resolve/devices.ts";
import { asksOnlyForScreenshot, languageOf } from "../resolve/instruction.ts";
import type { PhoneContext, Settings } from "../settings.ts";
import { confirmReservation, lockOn, recentErrors, reserve, RETRY_WINDOW_MS } from "../store.ts";

const MOST_RETRIES = 2;
const GLANCE_MS = SECOND;

export interface TaskArguments extends DeviceArguments {
  instruction: string;
  session_id?: string;
  lang?: string;
  max_steps?: number;
}

export interface PlannedTask {
  submission: Submission;
  deviceName: string | undefined;
}

function assertDeviceIsFree(context: PhoneContext, deviceId: string): void {
  const lock = lockOn(context, deviceId);
  if (lock) throw new EarlyReply(deviceBusy(lock, context.clock.now()));
  if (recentErrors(context, deviceId) > MOST_RETRIES) {
    const text =
      `Nothing was submitted: the retry limit is reached, as ${MOST_RETRIES + 1} tasks in a row failed on this ` +
      "device. Tell the person what went wrong. They can approve cloudphone_release_device to go on, or wait up to " +
      `${formatDuration(RETRY_WINDOW_MS)}.`;
    throw new EarlyReply(blocked("retry_limit", text));
  }
}

export async function planTask(args: TaskArguments, context: PhoneContext): Promise<Plan<PlannedTask> | Reply> {
  const { instruction, session_id, max_steps = context.settings.maxSteps } = args;
  if (asksOnlyForScreenshot(instruction)) {
    return blocked("screenshot_only", "A task cannot return a picture. Use cloudphone_get_device_screenshot_url.");
  }
  const lang = languageOf(instruction, args.lang);
  const device = await resolveDevice(context, args);

  // A task that nobody waited for may long since have ended.
  const heldBy = lockOn(context, device.id)?.taskId;
  if (heldBy) await followTask(context, heldBy, GLANCE_MS);
  assertDeviceIsFree(context, device.id);

  const errors = recentErrors(context, device.id);
  return {
    prompt: {
      title: "Run a task on a cloud phone",
      lines: [
        `Device: ${deviceLabel(device)}`,
        { label: "Instruction", text: instruction },
        `At most ${max_steps} steps. It cannot be stopped once it starts.`,
        ...(errors > 0 ? [`Retry ${errors} of ${MOST_RETRIES}: the last task on this device failed.`] : []),
      ],
    },
    target: device.id,
    request: instruction,
    action: { submission: { instruction, device_id: device.id, lang, max_steps, session_id }, deviceName: device.name },
  };
}

export async function performTask(task: PlannedTask, context: WriteContext<Settings>): Promise<Reply> {
  const { submission, deviceName } = task;
  const device = { id: submission.device_id, name: deviceName };
  const reservation = context.store.transaction(() => {
    assertDeviceIsFree(context, device.id);
    return reserve(context, device, submission.instruction);
  });
  const { taskId, sessionId } = await submitTask(context, submission);
  ifStateWorks(() => confirmReservation(context, reservation, taskId));
  return running(`Task ${taskId} was accepted. Call cloudphone_task_result for its outcome.`, {
    task_id: taskId,
    session_id: sessionId,
    device_id: device.id,
  });
}
