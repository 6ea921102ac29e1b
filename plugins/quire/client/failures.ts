import { ErrandError, type Exit, formatDuration, MINUTE, quote, SECOND, unreadableAnswer } from "../../core/index.ts";
import { INBOX } from "../model/project.ts";
import type { QuireContext } from "../settings.ts";
import { SOURCE } from "./answers.ts";

const USAGE_EXIT = 1;
const VALIDATION_EXIT = 3;
/** How Node words an answer that the CLI could not parse, or that lacked what the CLI looked for. */
const UNREADABLE = /^(Unexpected (token|end of JSON)|Cannot read properties)|is not valid JSON$| JSON at position /;

function loggedOut({ settings: { profile } }: QuireContext): ErrandError {
  const login = profile ? `quire --profile=${profile} login` : "quire login";
  const fix = `The person must run "${login}" in a terminal, as the user that runs OpenClaw.`;
  return new ErrandError("unauthorized", `The Quire login is missing or has expired (one lasts 7 days). ${fix}`);
}

function rateLimited(reason: string): ErrandError {
  const [, minutes = 0, seconds = 0] = /retry (?:in|after) (?:(\d+)m)? ?(?:(\d+)s)?/.exec(reason) ?? [];
  const wait = Number(minutes) * MINUTE + Number(seconds) * SECOND || MINUTE;
  const atLeast = reason.includes("unavailable") ? "at least " : "";
  const message = `Quire is limiting requests (the free plan has 200 an hour). Wait ${atLeast}${formatDuration(wait)}.`;
  return new ErrandError("rate_limited", message, { transient: true, retryAfterMs: wait });
}

/** The CLI's own sentence is dropped: it recommends a tool that Errands does not have. */
function notFound(operand: string | undefined): ErrandError {
  const message =
    operand === INBOX.oid
      ? "The Quire CLI cannot open the Inbox as a project, for its statuses, tags or people. quire_list_my_tasks lists its tasks, and quire_move_task takes one to a project."
      : "Quire did not find that. Look it up with quire_search_tasks or quire_list_projects.";
  return new ErrandError("not_found", message);
}

/** CLI 0.1.7 drops the codes 470 and 471, and leaves only their status and Quire's sentence. */
function notAllowed(status: number, reason: string): ErrandError {
  const said = quote(reason, 300);
  if (status === 470 || (status === 402 && /: .*(expired|renew|resubscribe)/i.test(reason))) {
    return new ErrandError("account_blocked", `The Quire subscription has expired: ${said}. Renew it at quire.io.`);
  }
  if (status === 471 || (status === 403 && /account.* (blocked|suspended)/i.test(reason))) {
    const fix = "Wait, or ask Quire's support.";
    return new ErrandError("account_blocked", `Quire has blocked the account for now: ${said}. ${fix}`);
  }
  if (status !== 403 || reason.includes("paid Quire plan")) {
    const fix = "Check the plan and the subscription at quire.io.";
    return new ErrandError("plan_limit", `The Quire plan does not allow that: ${said}. ${fix}`);
  }
  const fix = "Check the person's role there, and whether the plan allows it.";
  return new ErrandError("forbidden", `Quire refused access: ${said}. ${fix}`);
}

/** What a failed run means. Exit codes are shared between causes, so the text decides. */
export function failureOf(
  { code, stderr }: Exit,
  { operand, itemNames = [] }: { operand?: string; itemNames?: string[] },
  context: QuireContext,
): ErrandError {
  // Warnings and notices of a retry come first. A notice alone is no refusal: the retry may have gone through.
  const line = /^error: (.*)/m.exec(stderr)?.[1];
  const reason = (line ?? stderr.trim()).replace(/items\[(\d+)\]/, (item, index) => itemNames[Number(index)] ?? item);
  const said = quote(reason, 300);
  const status = Number(/^Quire (?:API error |[a-z ]+\()(\d{3})/.exec(reason)?.[1]);

  if (/^(Not logged in|Your Quire credentials)/.test(reason) || status === 401) return loggedOut(context);
  if (line?.startsWith("Quire API rate limited") || status === 429) return rateLimited(reason);
  if (status === 404) return notFound(operand);
  if ([402, 403, 469, 470, 471].includes(status)) return notAllowed(status, reason);
  if ((status < 500 && status !== 408) || (line && code === VALIDATION_EXIT)) {
    return new ErrandError("rejected", `Quire refused the request: ${said}.`);
  }
  if (line && code === USAGE_EXIT) {
    const fix = `Check that ${context.settingsPath}.command is the Quire CLI, version 0.1.7 or later.`;
    return new ErrandError("command_mismatch", `The program did not understand the command: ${said}. ${fix}`);
  }
  if (reason.startsWith("Quire token refresh failed")) {
    return new ErrandError("unreachable", `Quire's login service is down: ${said}. Wait a minute.`, {
      transient: true,
    });
  }
  // The CLI words a refused connection and a broken one alike.
  const doubt = { transient: true, inDoubt: true };
  if (reason === "fetch failed") {
    return new ErrandError("connection_lost", "The connection to Quire failed. Check the network.", doubt);
  }
  if (status) return new ErrandError("service_error", `Quire had a fault of its own: ${said}.`, doubt);
  if (line && UNREADABLE.test(line)) return unreadableAnswer(SOURCE, "Quire did not send it the JSON it expects");
  const fix = 'Check the network, and that "quire whoami" works in a terminal.';
  return new ErrandError("command_failed", `The Quire CLI failed (exit ${code}): ${said}. ${fix}`, { inDoubt: true });
}
