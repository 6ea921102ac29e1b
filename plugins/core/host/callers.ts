import { DAY, HOUR } from "../basics/units.ts";
import type { Sender } from "../runtime/access.ts";
import type { Cache } from "../state/cache.ts";

const UUID = "[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}";
const UUID_LIST = new RegExp(`${UUID}(?:,${UUID})*`, "g");
const JOB_SESSION = /^agent:[^:]+:cron:/;
const NOBODY: Sender = {};

/** What the host says of a call. The approval hook is told the run, and the tool is not. */
export interface Origin {
  session: string | undefined;
  callId: string;
  runId?: string;
  channel: string | undefined;
  senderId: string | undefined;
  senderIsOwner: boolean | undefined;
}

/** A run that has no sender of its own, and whose rights it has. */
interface DelegatedRun {
  sender: Sender;
  /** The sessions in which that holds: a sub-agent's own, and the one that it reports to. */
  sessions: (string | undefined)[];
}

export function namedSender({ channel, senderId, senderIsOwner }: Origin): Sender | undefined {
  if (senderIsOwner === true) return { isOwner: true, channel, id: senderId };
  return senderId ? { channel, id: senderId } : undefined;
}

/** The turn that follows sub-agents has their runs' ids at the end of its own. */
function runsBehind(runId: string): string[] {
  if (!runId.startsWith("announce:")) return [runId];
  return runId.match(UUID_LIST)?.at(-1)?.split(",") ?? [];
}

function jobKey(session: string): string {
  return `job ${session.toLowerCase().replace(/^(session:)?(agent:[^:]+:)?/, "")}`;
}

/**
 * Works out who is behind a call. The host names no sender for a scheduled job, a heartbeat, a sub-agent or the turn
 * after one, so each of those is noted when it starts. A call that matches no note is nobody's.
 */
export class Callers {
  readonly #notes: Cache;

  constructor(notes: Cache) {
    this.#notes = notes;
  }

  /** For the approval hook. It leaves the answer for the tool, where the host will not name the sender there. */
  identify(origin: Origin): Sender {
    return namedSender(origin) ?? this.noteCall(origin);
  }

  /** Leaves a call's sender to be recalled. A note is replaced even by nobody, since a model may reuse a call's id. */
  noteCall(origin: Origin): Sender {
    const sender = namedSender(origin) ?? this.#scheduled(origin) ?? this.#delegated(origin) ?? NOBODY;
    this.#notes.keep(callKey(origin), sender, HOUR);
    return sender;
  }

  /** For the tool. */
  recall(origin: Origin): Sender {
    const named = namedSender(origin);
    if (named) return named;
    const noted = this.#notes.get<Sender>(callKey(origin));
    if (noted) this.#notes.delete(callKey(origin));
    return this.#scheduled(origin) ?? noted ?? NOBODY;
  }

  noteHeartbeat(runId: string, session: string | undefined): void {
    this.#noteRun(runId, { sender: { isScheduled: true }, sessions: [session] });
  }

  /** `spawn` is the noted call that started it. */
  noteSubAgent(spawn: Origin, runId: string, session: string): void {
    this.#noteRun(runId, { sender: this.recall(spawn), sessions: [session, spawn.session] });
  }

  /** For a scheduled job that runs in a named session instead of one of its own. */
  noteJob(session: string, isRunning: boolean): void {
    if (isRunning) this.#notes.keep(jobKey(session), true, DAY);
    else this.#notes.delete(jobKey(session));
  }

  #noteRun(runId: string, run: DelegatedRun): void {
    this.#notes.keep(`run ${runId}`, run, DAY);
  }

  /** Every turn that a person starts has an owner flag, true or false. A scheduled job has none. */
  #scheduled({ session, senderIsOwner }: Origin): Sender | undefined {
    if (senderIsOwner !== undefined || session === undefined) return undefined;
    return JOB_SESSION.test(session) || this.#notes.get(jobKey(session)) ? { isScheduled: true } : undefined;
  }

  #delegated({ runId, session }: Origin): Sender | undefined {
    const senders = runsBehind(runId ?? "").map((id) => {
      const run = this.#notes.get<DelegatedRun>(`run ${id}`);
      return run?.sessions.includes(session) ? run.sender : NOBODY;
    });
    // A turn that follows the sub-agents of several people has the rights that all of them have.
    const others = senders.filter(({ isOwner, isScheduled }) => !isOwner && !isScheduled);
    const [first] = others;
    if (!first) return senders[0];
    return others.every(({ channel, id }) => channel === first.channel && id === first.id) ? first : NOBODY;
  }
}

function callKey({ session, callId }: Origin): string {
  return `call ${session} ${callId}`;
}
