import { join } from "node:path";
import type { Clock } from "./clock.ts";
import type { Context, Delivery } from "./context.ts";
import { fingerprint } from "./json.ts";
import { type Readiness, readinessOf } from "./readiness.ts";
import type { Service } from "./service.ts";
import {
  type Bundle,
  configPath,
  type Configuration,
  type GeneralSetup,
  resolveGeneral,
  resolveService,
  type ServiceSetup,
} from "./settings.ts";
import { Cache } from "./state/cache.ts";
import { coreSchema } from "./state/schema.ts";
import { StateFile, type Store } from "./state/store.ts";
import type { Report } from "./status.ts";
import { createRedactor, type Redact } from "./text/redact.ts";
import { Journal } from "./writes/journal.ts";

export interface Surroundings extends Configuration {
  stateDir: string;
  clock: Clock;
  /** Why another installed plugin keeps these services from being offered, with the fix. */
  conflict?: string;
}

export interface CallScope {
  signal?: AbortSignal;
  session?: string;
  workspaceDir?: string;
  progress?: (text: string) => void;
  deliver?: (message: Delivery) => Promise<void>;
}

/** A bundle as one person has it: their settings, their keys and their state file. */
export class Installation {
  readonly bundle: Bundle;
  readonly general: GeneralSetup;
  readonly redact: Redact;
  readonly clock: Clock;
  readonly coreStore: Store;
  readonly journal: Journal;
  readonly host: Surroundings;
  readonly #setups: Map<Service, ServiceSetup>;
  readonly #state: StateFile;

  constructor(bundle: Bundle, host: Surroundings) {
    this.bundle = bundle;
    this.host = host;
    this.clock = host.clock;
    this.general = resolveGeneral(bundle, host);
    this.#setups = new Map(bundle.services.map((service) => [service, resolveService(bundle, service, host)]));
    this.redact = createRedactor([...this.#setups.values()].flatMap(({ secrets }) => secrets));
    this.#state = new StateFile(join(host.stateDir, "errands", "state.db"), this.redact);
    this.coreStore = this.#state.storeFor(coreSchema);
    this.journal = new Journal(this.coreStore, this.clock);
  }

  /** Asked afresh each time: a CLI or an archive may appear while the gateway runs. */
  readiness(service: Service): Readiness {
    const { conflict } = this.host;
    return conflict ? { state: "conflict", nextStep: conflict } : readinessOf(service, this.#setupOf(service));
  }

  readyServices(): Service[] {
    return this.bundle.services.filter((service) => this.readiness(service).state === "ready");
  }

  report(): Report {
    const services = this.bundle.services
      .map((service) => ({ service, readiness: this.readiness(service), keySource: this.#setupOf(service).keySource }))
      .filter(({ service, readiness }) => !service.spansServices || readiness.state !== "ready");
    const path = configPath(this.bundle);
    const problems = this.general.problems.map((problem) => `Writes are off until ${path} is corrected: ${problem}.`);
    return { general: this.general, problems, services };
  }

  contextFor(service: Service, scope: CallScope = {}): Context {
    const { settings, key, keySource, settingsPath, env } = this.#setupOf(service);
    return {
      service,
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
      cache: new Cache(this.coreStore, this.clock, `${service.id}:${fingerprint([settings, key]).slice(0, 12)}`),
      signal: scope.signal ?? new AbortController().signal,
      session: scope.session ?? "",
      workspaceDir: scope.workspaceDir,
      progress: (text) => scope.progress?.(this.redact(text)),
      async deliver(message) {
        try {
          await scope.deliver?.(message);
          return scope.deliver !== undefined;
        } catch {
          return false;
        }
      },
      peers: () => this.readyServices().flatMap((peer) => (peer.spansServices ? [] : this.contextFor(peer, scope))),
    };
  }

  close(): void {
    this.#state.close();
  }

  #setupOf(service: Service): ServiceSetup {
    return this.#setups.get(service) ?? resolveService(this.bundle, service, this.host);
  }
}
