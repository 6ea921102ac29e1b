import { Type } from "@sinclair/typebox";
import {
  type Details,
  ErrandError,
  expectShape,
  Http,
  isRecord,
  refusedBy,
  retryRead,
  type ServerEvent,
  unreadableAnswer,
  urlPath,
  valueAt,
  type WriteContext,
} from "../../core/index.ts";
import type { CloudPhoneContext, Settings } from "../settings.ts";

const SOURCE = "CloudPhone";
const SUCCESS_CODES = new Set<unknown>([1, "1", 200, "200"]);

const DevicePage = Type.Object({
  content: Type.Array(Type.Object({ device_id: Type.String() })),
  totalPages: Type.Optional(Type.Unknown()),
});

/** Only the ids are documented, so every other field is passed on as it came. */
export type DeviceRecord = Details & { device_id: string };

export interface DeviceFilter {
  keyword?: string;
  status?: "online" | "offline";
  page?: number;
  size?: number;
}

export interface Submission {
  instruction: string;
  device_id: string;
  lang: "cn" | "en";
  max_steps: number;
  session_id?: string;
}

function connect(context: CloudPhoneContext): Http {
  const { baseUrl, timeoutMs } = context.settings;
  return new Http(context, {
    baseUrl: `${baseUrl.replace(/\/+$/, "")}/openapi/v1`,
    timeoutMs,
    headers: { authorization: context.key },
  });
}

/** CloudPhone refuses under HTTP 200: in an envelope, where `code: 0` is a failure, or with `status: "fail"`. */
export function refusalIn(body: unknown): ErrandError | undefined {
  if (!isRecord(body)) return undefined;
  const isEnvelope = "code" in body || "success" in body;
  const isRefused = isEnvelope && body.success !== true && !SUCCESS_CODES.has(body.code);
  // A server's own fault stays one when it comes in an envelope.
  const inDoubt = Math.floor(Number(body.code) / 100) === 5;
  return isRefused || body.status === "fail" ? refusedBy(SOURCE, body, { inDoubt }) : undefined;
}

async function exchange(context: CloudPhoneContext, path: string, json?: object): Promise<unknown> {
  const body = await connect(context).json({ path, json });
  const refusal = refusalIn(body);
  if (refusal) throw refusal;
  return valueAt(body, "data") ?? body;
}

async function read(context: CloudPhoneContext, path: string, json?: object): Promise<Details> {
  const data = await retryRead(context, () => exchange(context, path, json));
  if (!isRecord(data)) throw unreadableAnswer(SOURCE, "expected an object");
  return data;
}

export function getProfile(context: CloudPhoneContext): Promise<Details> {
  return read(context, "/user/profile");
}

export async function listDevices(
  context: CloudPhoneContext,
  filter: DeviceFilter,
): Promise<{ devices: DeviceRecord[]; totalPages: number; data: Details }> {
  const data = await read(context, "/devices/list", filter);
  const { content, totalPages } = expectShape(DevicePage, data, SOURCE);
  return { devices: content, totalPages: Number(totalPages) || 1, data };
}

export function getDeviceInfo(context: CloudPhoneContext, deviceId: string): Promise<Details> {
  return read(context, "/devices/info", { device_id: deviceId });
}

export async function getScreenshotUrl(context: CloudPhoneContext, deviceId: string): Promise<string> {
  const data = await read(context, "/devices/snapshot", { device_id: deviceId, type: "screenshot" });
  return expectShape(Type.Object({ screenshot_url: Type.String({ minLength: 1 }) }), data, SOURCE).screenshot_url;
}

export function createShareLink(context: WriteContext<Settings>, deviceId: string): Promise<string> {
  return context.write(async () => {
    const link = await exchange(context, "/devices/create/share/link", { device_id: deviceId });
    return expectShape(Type.String({ minLength: 1 }), link, SOURCE);
  });
}

export function submitTask(
  context: WriteContext<Settings>,
  submission: Submission,
): Promise<{ taskId: number; sessionId: string | undefined }> {
  const { llmApiKey, llmBaseUrl } = context.settings;
  const request = { ...submission, api_key: llmApiKey, base_url: llmBaseUrl };
  return context.write(async () => {
    const accepted = await exchange(context, "/devices/execute", request);
    const taskId = Number(valueAt(accepted, "taskId"));
    if (!Number.isSafeInteger(taskId) || taskId < 1) throw unreadableAnswer(SOURCE, "no task id");
    const session = valueAt(accepted, "sessionId");
    return { taskId, sessionId: typeof session === "string" ? session : submission.session_id };
  });
}

export function openResultStream(context: CloudPhoneContext, taskId: number): AsyncGenerator<ServerEvent> {
  return connect(context).events({ path: urlPath`/devices/result/${taskId}` });
}
