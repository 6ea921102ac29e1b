import {
  blocked,
  type Details,
  EarlyReply,
  formatDuration,
  ifStateWorks,
  joinParts,
  MINUTE,
  type Plan,
  type PromptLine,
  type Reply,
  required,
  running,
  together,
  valueAt,
  type WriteContext,
} from "../../core/index.ts";
import { type Submission, submitTask } from "../client/requests.ts";
import { describeLock, deviceLabel, taskName } from "../format.ts";
import { type Device, type DeviceArguments, MAX_RETRIES } from "../model.ts";
import { glanceAt } from "../reads/listen.ts";
import { awaitResult } from "../reads/result.ts";
import { resolveDevice } from "../resolve/devices.ts";
import { asksOnlyForScreenshot, languageOf } from "../resolve/instruction.ts";
import type { CloudPhoneContext, Settings } from "../settings.ts";
import { confirmReservation, lockOn, recentErrors, reserve, RETRY_WINDOW_MS } from "../store/locks.ts";

export const DEFAULT_FIRST_WAIT_MS = MINUTE;
/** The model pays for every copy of the steps, and a longer result would not fit in a reply twice. */
const MAX_NESTED_STEPS_LENGTH = 1000;
const MAX_NESTED_RESULT_LENGTH = 2500;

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

function assertDeviceIsFree(context: CloudPhoneContext, deviceId: string): void {
  const lock = lockOn(context, deviceId);
  if (lock) {
    const now = context.clock.now();
    const text =
      `Nothing was submitted: the device is busy with ${describeLock(lock, now)}. Wait for it with ` +
      "cloudphone_task_result. If it is stuck, the person can approve cloudphone_release_device; otherwise the lock " +
      `lapses in ${formatDuration(lock.lockedUntil - now)}.`;
    throw new EarlyReply(blocked("device_busy", text, { code: "AGENT_BUSY", blocking_task_id: lock.taskId }));
  }
  if (recentErrors(context, deviceId) > MAX_RETRIES) {
    const text =
      `Nothing was submitted: the retry limit is reached, as ${MAX_RETRIES + 1} tasks in a row failed on this ` +
      "device. Tell the person what went wrong. They can approve cloudphone_release_device to go on, or wait up to " +
      `${formatDuration(RETRY_WINDOW_MS)}.`;
    throw new EarlyReply(blocked("retry_limit", text));
  }
}

/** Foresees the earlier steps of a group: a task takes the device, and a release frees it. */
async function assertWillBeFree(context: CloudPhoneContext, deviceId: string): Promise<void> {
  const earlier = (await context.group.earlier()).map(({ action }) => action);
  if (earlier.some((action) => valueAt(action, "submission", "device_id") === deviceId)) {
    const text = "A device runs one task at a time, and an earlier step starts one. Put both in one instruction.";
    throw new EarlyReply(blocked("device_busy", text, { code: "AGENT_BUSY" }));
  }
  if (earlier.some((action) => valueAt(action, "deviceId") === deviceId)) return;
  const heldBy = lockOn(context, deviceId)?.taskId;
  if (heldBy) await glanceAt(context, [heldBy]);
  assertDeviceIsFree(context, deviceId);
}

function reviewLines(submission: Submission, device: Device, context: CloudPhoneContext): PromptLine[] {
  const { instruction, lang, max_steps, session_id } = submission;
  const errors = recentErrors(context, device.id);
  const lines = [
    `Device: ${deviceLabel(device)}`,
    { label: "Instruction", text: instruction },
    `At most ${max_steps} steps, in ${lang === "cn" ? "Chinese" : "English"}. It cannot be stopped once it starts.`,
    errors > 0 && `Retry ${errors} of ${MAX_RETRIES}: the last task on this device failed.`,
    session_id !== undefined && { label: "Reasoning kept under", text: session_id },
    context.settings.llmApiKey !== undefined && "Your model key is handed to CloudPhone with it.",
  ];
  return lines.filter((line) => line !== false);
}

export async function planTask(args: TaskArguments, context: CloudPhoneContext): Promise<Plan<PlannedTask> | Reply> {
  const { instruction, session_id, max_steps = context.settings.maxSteps } = args;
  if (asksOnlyForScreenshot(instruction)) {
    return blocked("screenshot_only", "A task cannot return a picture. Use cloudphone_get_device_screenshot_url.");
  }
  const [, lang, device] = await together([
    required("instruction", instruction, "the app, and what to do in it"),
    languageOf(instruction, args.lang),
    resolveDevice(context, args),
  ]);
  await assertWillBeFree(context, device.id);

  const submission = { instruction, device_id: device.id, lang, max_steps, session_id };
  return {
    prompt: { title: "Run a task on a cloud phone", lines: reviewLines(submission, device, context) },
    target: device.id,
    request: instruction,
    action: { submission, deviceName: device.name },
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
  const text = [
    `Task ${taskId} was accepted. It had not ended when last seen. Call cloudphone_task_result for its outcome.`,
    context.following.start(taskName(taskId)) && "If nobody waits for it, the outcome will be posted in this chat.",
  ];
  const handles = { task_id: taskId, session_id: sessionId, device_id: device.id };
  return { ...running(joinParts(text, " "), handles), recordAs: "running" };
}

function nestedCopy({ thinking, result, ...rest }: Details): Details {
  const ifShort = (value: unknown, limit: number): unknown =>
    JSON.stringify([value]).length <= limit ? value : undefined;
  const copy = {
    thinking: ifShort(thinking, MAX_NESTED_STEPS_LENGTH),
    result: ifShort(result, MAX_NESTED_RESULT_LENGTH),
  };
  const isWhole = copy.thinking === thinking && copy.result === result;
  return { ...rest, ...copy, ...(!isWhole && { truncated: true }) };
}

/** The outcome is at the top level, and also nested as the vendor's plugin has it. */
export async function awaitFirstResult(
  accepted: Reply,
  { timeout_ms = DEFAULT_FIRST_WAIT_MS }: { timeout_ms?: number },
  context: CloudPhoneContext,
): Promise<Reply> {
  const task_id = Number(accepted.details.task_id);
  const reply = await awaitResult({ task_id, timeout_ms }, context);
  const outcome: Details = { status: reply.status, ...reply.details };
  const nested = {
    execute: { ok: true, task_id, session_id: accepted.details.session_id, status: accepted.status },
    task_result: nestedCopy(outcome),
  };
  return { ...reply, details: { ...accepted.details, ...outcome, ...nested } };
}
