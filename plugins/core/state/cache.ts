import type { Clock } from "../time/clock.ts";
import { ifStateWorks, type Store } from "./store.ts";

/** JSON values that expire, shared by all copies of the plugin. A change of key or settings starts it afresh. */
export class Cache {
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #scope: string;

  constructor(store: Store, clock: Clock, scope: string) {
    this.#store = store;
    this.#clock = clock;
    this.#scope = scope;
  }

  get<Value>(key: string): Value | undefined {
    const sql = "SELECT value FROM cache WHERE scope = ? AND key = ? AND expires_at > ?";
    const row = this.#store.ifFree(() => this.#store.get<{ value: string }>(sql, this.#scope, key, this.#clock.now()));
    return row && (JSON.parse(row.value) as Value);
  }

  /** Gives up at once on a state file that is locked. */
  set(key: string, value: unknown, lifetimeMs: number): void {
    this.#store.ifFree(() => this.keep(key, value, lifetimeMs));
  }

  /** Like `set`, but waits for a lock: for a note that cannot be looked up again. */
  keep(key: string, value: unknown, lifetimeMs: number): void {
    const row = [this.#scope, key, JSON.stringify(value), Math.round(this.#clock.now() + lifetimeMs)];
    ifStateWorks(() => this.#store.run("INSERT OR REPLACE INTO cache VALUES (?, ?, ?, ?)", ...row));
  }

  delete(key: string): void {
    ifStateWorks(() => this.#store.run("DELETE FROM cache WHERE scope = ? AND key = ?", this.#scope, key));
  }

  async remember<Value>(key: string, lifetimeMs: number, load: () => Promise<Value>): Promise<Value> {
    const known = this.get<Value>(key);
    if (known !== undefined) return known;
    const value = await load();
    if (value !== undefined) this.set(key, value, lifetimeMs);
    return value;
  }
}
