import { join } from "node:path";
import { DAY } from "../basics/units.ts";
import { Journal } from "../journal/journal.ts";
import { fingerprint, valueAt } from "../json/values.ts";
import type { Delivery, Post } from "../replies/chat.ts";
import type { ToolRequest } from "../replies/cursor.ts";
import { messageOf } from "../replies/errors.ts";
import type { Context } from "../service/context.ts";
import type { Service } from "../service/service.ts";
import {
  type Bundle,
  configPath,
  type Configuration,
  type GeneralSetup,
  resolveGeneral,
  resolveService,
  type ServiceSetup,
} from "../settings/settings.ts";
import { Cache } from "../state/cache.ts";
import { FollowUps } from "../state/follow-ups.ts";
import { coreSchema } from "../state/schema.ts";
import { StateFile, type Store } from "../state/store.ts";
import { Sweeper } from "../state/sweep.ts";
import { createRedactor, type Redact } from "../text/redact.ts";
import type { Clock } from "../time/clock.ts";
import { ALONE } from "../writes/references.ts";
import type { CallScope } from "./call.ts";
import { type Readiness, readinessOf } from "./readiness.ts";
import type { Report } from "./status.ts";

export interface HostFacts extends Configuration {
  stateDir: string;
  clock: Clock;
  /** Why another installed plugin keeps these services from being offered, with the fix. */
  conflict?: string;
  /** All of `openclaw.json` as it is saved now: undefined when there is no such file, null when it cannot be read. */
  savedConfig?: () => Promise<unknown>;
}

async function deliver({ post }: CallScope, message: Post): Promise<Delivery> {
  if (!post) return { isPosted: false, reason: "no_route", problem: "this conversation is not in a chat channel" };
  try {
    await post(message);
    return { isPosted: true };
  } catch (error) {
    return { isPosted: false, reason: "failed", problem: `the chat did not take it (${messageOf(error)})` };
  }
}

/** A bundle as one person has it: their settings, their keys and their state file. */
export class Installation {
  readonly bundle: Bundle;
  readonly redact: Redact;
  readonly clock: Clock;
  readonly coreStore: Store;
  readonly journal: Journal;
  readonly followUps: FollowUps;
  readonly host: HostFacts;
  readonly #setups: Map<Service, ServiceSetup>;
  readonly #state: StateFile;
  readonly #secrets: { source: string; redact: Redact }[];
  #general: GeneralSetup;
  #savedConfig: unknown;
  readonly #sweeper: Sweeper;

  constructor(bundle: Bundle, host: HostFacts) {
    this.bundle = bundle;
    this.host = host;
    this.clock = host.clock;
    this.#general = resolveGeneral(bundle, host);
    this.#setups = new Map(bundle.services.map((service) => [service, resolveService(bundle, service, host)]));
    const secrets = [...this.#setups.values()].flatMap((setup) => setup.secrets);
    this.#secrets = secrets.map(({ value, source }) => ({ source, redact: createRedactor([value]) }));
    this.redact = createRedactor(secrets.map(({ value }) => value));
    this.#state = new StateFile(join(host.stateDir, "errands", "state.db"), this.redact);
    this.coreStore = this.#state.storeFor(coreSchema);
    this.journal = new Journal(this.coreStore, this.clock, () => this.undoWindowMs);
    this.#sweeper = new Sweeper(this.coreStore, this.clock);
    this.followUps = new FollowUps(this.coreStore, this.clock);
  }

  /** The top-level settings. */
  get general(): GeneralSetup {
    return this.#general;
  }

  get undoWindowMs(): number {
    return this.general.undoDays * DAY;
  }

  /** Takes up the top-level settings as they are saved now. A service's own wait for the host to reload the plugin. */
  async refreshRules(): Promise<void> {
    const hostConfig = await this.host.savedConfig?.();
    if (hostConfig === undefined || hostConfig === this.#savedConfig) return;
    this.#savedConfig = hostConfig;
    if (hostConfig === null) {
      const problems = ['openclaw.json is not valid as it is saved (run "openclaw config validate")'];
      this.#general = { ...this.#general, readOnly: true, problems };
      return;
    }
    const pluginConfig = valueAt(hostConfig, "plugins", "entries", this.bundle.id, "config");
    const saved = resolveGeneral(this.bundle, { ...this.host, hostConfig, pluginConfig });
    // Its timer starts only with the plugin, and no report may be promised without it.
    this.#general = { ...saved, reportBack: saved.reportBack && resolveGeneral(this.bundle, this.host).reportBack };
  }

  ruleProblems(): string[] {
    const path = configPath(this.bundle);
    return this.general.problems.map((problem) => `Writes are off until ${path} is corrected: ${problem}.`);
  }

  /** Asked afresh each time: a CLI or an archive may appear while the gateway runs. */
  readiness(service: Service): Readiness {
    const { conflict } = this.host;
    return conflict ? { state: "conflict", nextStep: conflict } : readinessOf(service, this.setupOf(service));
  }

  readyServices(): Service[] {
    return this.bundle.services.filter((service) => this.readiness(service).state === "ready");
  }

  report(): Report {
    const services = this.bundle.services
      .map((service) => ({ service, readiness: this.readiness(service), keySource: this.setupOf(service).keySource }))
      .filter(({ service, readiness }) => !service.spansServices || readiness.state !== "ready");
    return { general: this.general, problems: this.ruleProblems(), services };
  }

  coreCache(scope: string): Cache {
    return new Cache(this.coreStore, this.clock, scope);
  }

  contextFor(service: Service, scope: CallScope = {}, request: ToolRequest = { tool: "", args: {} }): Context {
    const { settings, key, keySource, settingsPath, env } = this.setupOf(service);
    const { chat, workspaceDir, timeLimitMs = Infinity, isBackground } = scope;
    const deadline = this.clock.elapsed() + timeLimitMs;
    return {
      service,
      request,
      group: ALONE,
      undoWindowMs: this.undoWindowMs,
      datesRead: new Map(),
      timeLeft: () => Math.max(deadline - this.clock.elapsed(), 0),
      following: this.followUps.for(service.id, { chat, workspaceDir }, this.general.reportBack && !isBackground),
      settings,
      key,
      keySource,
      settingsPath,
      env,
      clock: this.clock,
      journal: this.journal,
      redact: this.redact,
      timeZone: this.general.timeZone,
      store: this.#state.storeFor({ owner: service.id, migrations: service.migrations ?? [] }),
      cache: this.coreCache(`${service.id}:${fingerprint([settings, key]).slice(0, 12)}`),
      signal: scope.signal ?? new AbortController().signal,
      session: scope.session ?? "",
      workspaceDir,
      workspaceMount: scope.workspaceMount,
      progress: (text) => scope.progress?.(this.redact(text)),
      chat,
      deliver: (message) => deliver(scope, message),
      findKey: (text) => this.#findKey(text),
      peers: () => this.readyServices().flatMap((peer) => (peer.spansServices ? [] : this.contextFor(peer, scope))),
    };
  }

  hasState(): boolean {
    return this.#state.exists();
  }

  sweep(): void {
    if (!this.hasState()) return;
    this.#sweeper.sweepIfDue(this.undoWindowMs, () => {
      for (const service of this.bundle.services) service.sweep?.(this.contextFor(service));
    });
  }

  close(): void {
    this.#state.close();
  }

  #findKey(text: string): string | undefined {
    if (this.redact(text) === text) return undefined;
    return this.#secrets.find(({ redact }) => redact(text) !== text)?.source;
  }

  setupOf(service: Service): ServiceSetup {
    return this.#setups.get(service) ?? resolveService(this.bundle, service, this.host);
  }
}
