import { DAY, SECOND } from "../basics/units.ts";
import type { Chat } from "../replies/chat.ts";
import type { Clock } from "../time/clock.ts";
import { isProcessAlive, thisProcess } from "./process.ts";
import { ifStateWorks, type Store } from "./store.ts";

/** How long a turn has to come back to what it started, before the outcome is reported for it. */
export const GRACE_MS = 15 * SECOND;
export const GIVE_UP_MS = DAY;

/** What a handler says of work that may outlive its turn. All but `wakeAt` does nothing unless `reportBack` is on. */
export interface Following {
  /**
   * Has the service's `follow` watch `subject`, such as a call's id, and report to the chat that asked. Returns whether
   * that will happen, so that the reply can say so.
   */
  start(subject: string): boolean;
  /** For a service that `actsLater`: has its `follow` look at `subject` from that time on. Throws if that cannot be stored. */
  wakeAt(subject: string, time: number): void;
  /** The model is being told how it ended, so no report is due. */
  finish(subject: string): void;
  /** Keeps the report back while a tool is itself waiting for `subject`. */
  during<Result>(subject: string, wait: () => Promise<Result>): Promise<Result>;
}

export interface FollowUp {
  id: number;
  service: string;
  subject: string;
  /** Undefined when it was asked for where nothing can be posted. */
  chat: Chat | undefined;
  workspaceDir: string | undefined;
  startedAt: number;
}

interface Row extends Omit<FollowUp, "chat" | "workspaceDir"> {
  origin: string;
  process: string | null;
}

/** The outcomes that a chat is still owed. At most one process attends to each at a time. */
export class FollowUps {
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  /** `origin` has no chat when nothing is to be reported. */
  for(service: string, origin: { chat?: Chat; workspaceDir?: string }, isOn: boolean): Following {
    const run = (sql: string, subject: string, ...values: (string | number | null)[]): boolean =>
      isOn && ifStateWorks(() => this.#store.run(sql, service, subject, ...values)) !== undefined;
    const hold = (subject: string, process: string | null): boolean =>
      run(
        "UPDATE follow_ups SET process = ?3, due_at = ?4 WHERE service = ?1 AND subject = ?2",
        subject,
        process,
        this.#clock.now() + GRACE_MS,
      );
    return {
      start: (subject) => {
        const sql = `INSERT INTO follow_ups (service, subject, origin, started_at, due_at) VALUES (?, ?, ?, ?, ?)
          ON CONFLICT DO UPDATE SET origin = excluded.origin, due_at = excluded.due_at`;
        const now = this.#clock.now();
        return origin.chat !== undefined && run(sql, subject, JSON.stringify(origin), now, now + GRACE_MS);
      },
      wakeAt: (subject, time) => {
        const sql = `INSERT INTO follow_ups (service, subject, origin, started_at, due_at) VALUES (?1, ?2, ?3, ?4, ?4)
          ON CONFLICT DO UPDATE SET started_at = ?4, due_at = ?4`;
        this.#store.run(sql, service, subject, JSON.stringify(origin), Math.round(time));
      },
      finish: (subject) => void run("DELETE FROM follow_ups WHERE service = ? AND subject = ?", subject),
      async during(subject, wait) {
        hold(subject, thisProcess);
        try {
          return await wait();
        } finally {
          hold(subject, null);
        }
      },
    };
  }

  /** Takes those of these services that are due and that nobody attends to. */
  claimDue(services: string[]): FollowUp[] {
    const sql =
      "SELECT id, service, subject, origin, process, started_at AS startedAt FROM follow_ups WHERE due_at <= ?";
    const due = (): Row[] =>
      this.#store
        .all<Row>(sql, this.#clock.now())
        .filter(({ service, process }) => services.includes(service) && !(process && isProcessAlive(process)));
    if (due().length === 0) return [];
    return this.#store.transaction(() =>
      due().map(({ origin, process: _holder, ...row }) => {
        this.#store.run("UPDATE follow_ups SET process = ? WHERE id = ?", thisProcess, row.id);
        return { ...row, ...(JSON.parse(origin) as Pick<FollowUp, "chat" | "workspaceDir">) };
      }),
    );
  }

  release(id: number, afterMs: number): void {
    const sql = "UPDATE follow_ups SET process = NULL, due_at = max(due_at, ?) WHERE id = ?";
    this.#store.run(sql, this.#clock.now() + afterMs, id);
  }

  /** True for just one caller, and only if no tool has taken the matter up meanwhile. That caller posts the report. */
  close(id: number): boolean {
    const sql = "DELETE FROM follow_ups WHERE id = ? AND due_at <= ?";
    return this.#store.durably(() => this.#store.run(sql, id, this.#clock.now()).changes === 1);
  }
}
