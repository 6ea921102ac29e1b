import { parseJson, valueAt } from "../json/values.ts";
import { ErrandError, type FailureFacts, messageOf, systemCode } from "../replies/errors.ts";
import type { Context } from "../service/context.ts";
import { formatDuration, joinParts, quote } from "../text/text.ts";

/** The service's own next step for a failure, in place of the general one. */
export type Advice = Partial<Record<number | "unreachable", string>>;

function retryAfterMs(headers: Headers, now: number): number | undefined {
  const value = headers.get("retry-after")?.trim();
  if (!value) return undefined;
  const ms = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now;
  return Number.isFinite(ms) ? Math.max(Math.ceil(ms), 0) : undefined;
}

/** The sentence in an error body, wherever the service keeps it. An HTML page has none. */
function reasonIn(text: string, body: unknown): string | undefined {
  if (body === undefined) return /^\s*(<|$)/.test(text) ? undefined : text.trim();
  const places = [["detail"], ["message"], ["error", "message"], ["error"], ["msg"], ["data"]];
  const found = places.map((path) => valueAt(body, ...path));
  const sentence = found.find((value) => typeof value === "string" && value !== "") as string | undefined;
  return sentence ?? (Array.isArray(found[0]) ? JSON.stringify(found[0]) : undefined);
}

/** A refusal that came under HTTP 200. */
export function refusedBy(source: string, body: unknown, facts?: FailureFacts): ErrandError {
  const reason = reasonIn("", body);
  return new ErrandError("rejected", `${source} refused: ${reason ? quote(reason, 300) : "it gave no reason"}.`, facts);
}

type Explanation = [code: string, problem: string, fix: string, facts?: FailureFacts];

function judge(status: number, wait: number | undefined, { keySource, settingsPath }: Context): Explanation {
  const checkAddress = `Check ${settingsPath}.baseUrl.`;
  const later = wait === undefined ? "Wait a minute." : `Wait ${formatDuration(wait)}.`;
  if (status === 401) return ["unauthorized", "rejected the key", `Put a valid one in ${keySource ?? settingsPath}.`];
  if (status === 402) return ["payment_required", "wants payment", "Check the account's plan or balance."];
  if (status === 403) return ["forbidden", "refused access", "Check what the key is allowed to do."];
  if (status === 404) return ["not_found", "did not find that", `Check the id, and ${settingsPath}.baseUrl.`];
  if (status === 429) return ["rate_limited", "is limiting requests", later, { transient: true }];
  if (status < 400) return ["redirected", "sent a redirect, which is never followed", checkAddress, { inDoubt: true }];
  if (status < 500 && status !== 408) return ["rejected", "refused the request", ""];
  return ["service_error", "had a fault of its own", "", { transient: true, inDoubt: true }];
}

export function statusFailure(context: Context, response: Response, text: string, advice: Advice): ErrandError {
  const { status } = response;
  const body = parseJson(text);
  const reason = reasonIn(text, body);
  const wait = retryAfterMs(response.headers, context.clock.now());
  const [code, problem, fix, facts] = judge(status, wait, context);
  const cause = `${context.service.title} ${problem} (HTTP ${status}${reason ? `: ${quote(reason, 300)}` : ""}).`;
  const message = joinParts([cause, status === 429 && fix, advice[status] ?? (status !== 429 && fix)], " ");
  return new ErrandError(code, message, { ...facts, httpStatus: status, retryAfterMs: wait, body });
}

/** No byte of the request was sent. */
export function unreachable({ service, settingsPath }: Context, error: unknown, advice: Advice): ErrandError {
  const code = systemCode(error) ?? "";
  const cause = code === "" || code.startsWith("UND_") ? messageOf(error) : code;
  const fix = advice.unreachable ?? `Check the network and ${settingsPath}.baseUrl.`;
  return new ErrandError("unreachable", `${service.title} cannot be reached (${cause}). ${fix}`, { transient: true });
}

export function connectionLost({ service, settingsPath }: Context, error: unknown): ErrandError {
  const fix = `If that goes on, check the network and ${settingsPath}.baseUrl.`;
  const message = `The connection to ${service.title} broke (${systemCode(error) ?? messageOf(error)}). ${fix}`;
  return new ErrandError("connection_lost", message, { transient: true, inDoubt: true, cause: error });
}

export function timeoutFailure({ service, settingsPath }: Context, timeoutMs: number): ErrandError {
  const limit = `${formatDuration(timeoutMs)} (${settingsPath}.timeoutMs)`;
  return new ErrandError("timeout", `${service.title} did not answer within ${limit}.`, {
    transient: true,
    inDoubt: true,
  });
}

export function tooLarge(source: string, bytes: number): ErrandError {
  const message = `${source} answered with more than ${bytes / 2 ** 20} MB, which Errands does not read. Ask for less.`;
  return new ErrandError("too_large", message, { inDoubt: true });
}
