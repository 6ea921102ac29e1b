import { ErrandError, hasCode, ifStateWorks, isRefusal, messageOf, SECOND } from "../../core/index.ts";
import { type Backend, type BlockView, PATIENCE, SUBPAGE_TYPES } from "../client/backend.ts";
import { connect } from "../client/connect.ts";
import { type Clearing, isCreation, stepPointedAt, withRealIds, type Write } from "../model.ts";
import type { NotionWriteContext } from "../settings.ts";
import { changeOf, closeRun, isInDoubt, isOpen, recordStep, type Run, type StepRecord, stopRun } from "../store.ts";
import { investigate, scopeOf, takeCensus } from "./doubt.ts";

const PROGRESS_EVERY_MS = 2 * SECOND;
/** How often a write that the rate limit kept out is sent in all, where only looking can tell that it was. */
const MOST_SENDS = 5;

/** One call's work on a run whose lock it holds. */
class Sitting {
  readonly #context: NotionWriteContext;
  readonly #backend: Backend;
  readonly #run: Run;
  /** Places whose census is from this sitting. An older one would miss what people have added since. */
  readonly #counted = new Set<string>();
  /** Steps that made an empty page or database in this sitting. */
  readonly #madeEmpty = new Set<number | undefined>();

  constructor(context: NotionWriteContext, run: Run) {
    this.#context = context;
    this.#backend = connect(context, PATIENCE);
    this.#run = run;
  }

  async work(): Promise<void> {
    const { clock, progress, journal } = this.#context;
    const { id, steps, operations, journalIds } = this.#run;
    for (const step of steps.filter(isInDoubt)) await this.#settle(step);
    for (const earlier of journalIds) {
      journal.settle(earlier, "partial", `Run ${id} was taken up again, with nothing left in doubt.`, "looking");
    }
    let reportedAt = 0;
    for (const step of steps.filter(isOpen)) {
      if (clock.now() - reportedAt >= PROGRESS_EVERY_MS) {
        reportedAt = clock.now();
        const doing = step.isSecondPass ? "setting relations for operation" : "operation";
        progress(`Notion run ${id}: ${doing} ${step.operation + 1} of ${operations.length}.`);
      }
      await this.#take(step);
    }
  }

  #resolved(step: StepRecord): Write | Clearing {
    return withRealIds(changeOf(this.#context, this.#run, step), (position) => this.#run.steps[position]?.made);
  }

  /** Leaves the step done or pending, or else throws. */
  async #settle(step: StepRecord): Promise<void> {
    const write = this.#resolved(step) as Write;
    const finding = await investigate(this.#context, this.#backend, this.#run, write, step.sentAt);
    if (typeof finding === "object") return recordStep(this.#context, this.#run, step, "done", finding.made);
    recordStep(this.#context, this.#run, step, finding === "absent" ? "pending" : "unclear");
    if (finding === "unclear")
      throw new ErrandError("unclear", "It got no answer, and Notion does not show which way it went.");
  }

  async #take(step: StepRecord): Promise<void> {
    const change = this.#resolved(step);
    if (change.kind === "clear") return recordStep(this.#context, this.#run, step, "done", await this.#clear(change));
    await this.#count(step, change);
    for (let sends = 1; isOpen(step); sends += 1) {
      try {
        const made = await this.#backend.write.send(change, this.#journalling(step));
        recordStep(this.#context, this.#run, step, "done", made);
      } catch (error) {
        if (!isInDoubt(step) || this.#context.signal.aborted) throw error;
        await this.#settle(step);
        const wasThrottled = hasCode(error, "rate_limited");
        if (isOpen(step) && !(wasThrottled && sends < MOST_SENDS)) throw error;
      }
    }
    if (change.kind === "createPage" || change.kind === "createDatabase") this.#madeEmpty.add(step.position);
    if (change.kind === "move") {
      // What it moved is new to its place, yet no step has made it.
      this.#counted.clear();
      this.#madeEmpty.clear();
    }
  }

  async #count(step: StepRecord, write: Write): Promise<void> {
    if (!isCreation(write)) return;
    const scope = scopeOf(write);
    if (scope === undefined || this.#counted.has(scope)) return;
    const isEmpty = this.#madeEmpty.has(stepPointedAt(changeOf(this.#context, this.#run, step).target));
    await takeCensus(this.#context, this.#backend, this.#run, write, isEmpty);
    this.#counted.add(scope);
  }

  /** A context in which the step is on record as sent for just as long as a request of its own may have arrived. */
  #journalling(step: StepRecord): NotionWriteContext {
    const context = this.#context;
    const write: NotionWriteContext["write"] = (attempt, policy) =>
      context.write(async () => {
        recordStep(context, this.#run, step, "sent");
        try {
          return await attempt();
        } catch (error) {
          // A doubt is recorded afresh, so that the time which the write has to land counts from now.
          recordStep(context, this.#run, step, isRefusal(error) ? "pending" : "sent");
          throw error;
        }
      }, policy);
    return { ...context, write };
  }

  async #holdsSubpage({ id, type, hasChildren }: BlockView): Promise<boolean> {
    if (SUBPAGE_TYPES.has(type)) return true;
    for (const child of hasChildren === false ? [] : await this.#backend.read.children(id)) {
      if (await this.#holdsSubpage(child)) return true;
    }
    return false;
  }

  /** Resolves to the blocks that were spared for being, or holding, a sub-page. */
  async #clear({ target, keep, withSubpages }: Clearing): Promise<string[]> {
    const spared: string[] = [];
    for (const block of await this.#backend.read.children(target)) {
      if (keep.includes(block.id)) continue;
      if (!withSubpages && (await this.#holdsSubpage(block))) spared.push(block.id);
      else await this.#backend.write.send({ kind: "delete", target: block.id }, this.#context);
    }
    return spared;
  }
}

/** Works through a claimed run in order, then gives up its lock. Resolves to what stopped it, if anything did. */
export async function workThrough(context: NotionWriteContext, run: Run): Promise<ErrandError | undefined> {
  try {
    await new Sitting(context, run).work();
    closeRun(context, run.id, "finished");
    run.state = "finished";
    return undefined;
  } catch (error) {
    run.state = "stopped";
    run.error = messageOf(error);
    ifStateWorks(() => stopRun(context, run.id, messageOf(error)));
    if (error instanceof ErrandError) return error;
    throw error;
  }
}
