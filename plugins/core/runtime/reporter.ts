import { randomUUID } from "node:crypto";
import { SECOND } from "../basics/units.ts";
import type { Chat } from "../replies/chat.ts";
import { ErrandError, messageOf } from "../replies/errors.ts";
import type { Invoke, Service } from "../service/service.ts";
import { type FollowUp, GIVE_UP_MS } from "../state/follow-ups.ts";
import { ifStateWorks } from "../state/store.ts";
import { formatDuration } from "../text/text.ts";
import type { Installation } from "./installation.ts";
import type { Runtime } from "./runtime.ts";

const LOOK_AGAIN_MS = 5 * SECOND;
const AFTER_FAILURE_MS = 60 * SECOND;

/** The services for which anything may run in the background. */
export function followedServices(installation: Installation): Service[] {
  const { bundle, general } = installation;
  const wanted = bundle.services.filter(({ actsLater }) => general.reportBack || actsLater);
  return wanted.filter((service) => installation.readiness(service).state === "ready");
}

/** Follows what has outlived its turn, and tells the chat that asked how it ended. */
export class Reporter {
  readonly #runtime: Runtime;
  readonly #post: (chat: Chat, text: string) => Promise<void>;

  constructor(runtime: Runtime, post: (chat: Chat, text: string) => Promise<void>) {
    this.#runtime = runtime;
    this.#post = post;
  }

  /** Attends to whatever is due, and resolves when that is done. Rounds may overlap. */
  async round(signal: AbortSignal): Promise<void> {
    const { installation } = this.#runtime;
    await installation.refreshRules();
    if (!installation.hasState()) return;
    const services = new Map(followedServices(installation).map((service) => [service.id, service]));
    if (services.size === 0) return;
    const due = installation.coreStore.ifFree(() => installation.followUps.claimDue([...services.keys()])) ?? [];
    await Promise.all(due.map((followUp) => this.#attend(followUp, services.get(followUp.service), signal)));
  }

  async #attend(followUp: FollowUp, service: Service | undefined, signal: AbortSignal): Promise<void> {
    const { followUps, clock, redact } = this.#runtime.installation;
    const { id, subject, chat, startedAt } = followUp;
    let pauseMs = LOOK_AGAIN_MS;
    try {
      let report = await this.#look(followUp, service, signal).catch((error: unknown) => {
        if (!(error instanceof ErrandError)) this.#runtime.warn(`Following ${subject} failed: ${messageOf(error)}`);
        pauseMs = AFTER_FAILURE_MS;
        return undefined;
      });
      if (signal.aborted) return;
      // What is to be done at a set time is for its service to give up.
      if (!service?.actsLater && clock.now() - startedAt > GIVE_UP_MS) {
        report ??= `${service?.title}: how ${subject} ended is still not known after ${formatDuration(GIVE_UP_MS)}. It is no longer followed.`;
      }
      // Closed first: a report that is lost can still be asked for, and one that is doubled cannot be taken back.
      if (report !== undefined && followUps.close(id) && report !== "" && chat) await this.#post(chat, redact(report));
    } catch (error) {
      this.#runtime.warn(`The outcome of ${subject} could not be posted: ${messageOf(error)}`);
    } finally {
      ifStateWorks(() => followUps.release(id, pauseMs));
    }
  }

  async #look(
    { subject, workspaceDir }: FollowUp,
    service: Service | undefined,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    const scope = { signal, workspaceDir, isBackground: true };
    const carryOn: Invoke = (tool, args) =>
      this.#runtime.execute({ ...scope, id: randomUUID(), tool, args, sender: { isScheduled: true } });
    return service?.follow?.(subject, this.#runtime.installation.contextFor(service, scope), carryOn);
  }
}
