import {
  createBreather,
  ErrandError,
  hasCode,
  ifStateWorks,
  isRefusal,
  messageOf,
  pollUntil,
  SECOND,
} from "../../core/index.ts";
import { type Backend, PATIENCE } from "../client/backend.ts";
import { connect } from "../client/connect.ts";
import { type BatchChange, isCreation, isWrite, stepPointedAt, withRealIds, type Write } from "../model/changes.ts";
import type { BlockView } from "../model/records.ts";
import { isInDoubt, isOpen, type Run, type StepRecord } from "../model/runs.ts";
import type { NotionWriteContext } from "../settings.ts";
import { rememberDiscussions } from "../store/discussions.ts";
import { findReversals } from "../store/reversals.ts";
import { closeRun, haltOf, markHalt, releaseRun } from "../store/runs.ts";
import { deleteStaged } from "../store/staging.ts";
import { changeOf, noteStep, recordStep } from "../store/steps.ts";
import { clearPage } from "./clearing.ts";
import { investigate, scopeOf, takeSnapshot } from "./doubt.ts";
import { Freshness } from "./freshness.ts";
import { recordFinish, settleEarlierCalls } from "./journal.ts";
import { limitsFor, outOfTime } from "./limits.ts";
import { progressLine } from "./report.ts";
import { checkOrder, Reversals } from "./reversals.ts";

const PROGRESS_EVERY_MS = 2 * SECOND;
/** How often a write that the rate limit kept out is sent in all, where only looking can tell that it was. */
const MAX_SENDS = 5;
const TEMPLATE_WAIT = { everyMs: SECOND, forMs: 60 * SECOND };

/** One call's work on a run whose lock it holds. */
class Runner {
  readonly #context: NotionWriteContext;
  readonly #check: () => void;
  readonly #backend: Backend;
  readonly #freshness: Freshness;
  readonly #reversals: Reversals;
  readonly #run: Run;
  /** Places whose snapshot is from this call. An older one would miss what people have added since. */
  readonly #snapshots = new Set<string>();
  /** Steps that made an empty page, row or database in this call. */
  readonly #madeEmpty = new Set<number | undefined>();

  constructor(context: NotionWriteContext, run: Run) {
    ({ context: this.#context, check: this.#check } = limitsFor(context, run.id));
    this.#backend = connect(this.#context, PATIENCE);
    this.#freshness = new Freshness(this.#context, this.#backend);
    this.#reversals = new Reversals(this.#context, this.#backend.read, run);
    this.#run = run;
  }

  async work(): Promise<void> {
    const { clock, progress } = this.#context;
    const { steps } = this.#run;
    for (const step of steps.filter(isInDoubt)) await this.#settle(step, clock.now() - step.sentAt);
    settleEarlierCalls(this.#context, this.#run, "looking");
    const breathe = createBreather(this.#context);
    let reportedAt = -Infinity;
    for (const step of steps.filter(isOpen)) {
      this.#check();
      if (clock.elapsed() - reportedAt >= PROGRESS_EVERY_MS) {
        reportedAt = clock.elapsed();
        progress(progressLine(this.#run, step));
      }
      await this.#take(step);
      await breathe();
    }
  }

  #resolve(change: BatchChange): BatchChange {
    return withRealIds(change, (position) => this.#run.steps[position]?.made);
  }

  /** Leaves the step done or pending, or else throws. */
  async #settle(step: StepRecord, waitedMs: number): Promise<void> {
    const write = await this.#freshness.merged(this.#resolve(changeOf(this.#context, this.#run, step)) as Write);
    const finding = await investigate(this.#context, this.#backend, this.#run, write, waitedMs);
    if (typeof finding === "object") return recordStep(this.#context, this.#run, step, "done", finding.made);
    recordStep(this.#context, this.#run, step, finding === "absent" ? "pending" : "unclear");
    if (finding === "unclear") {
      throw new ErrandError("unclear", "It got no answer, and Notion does not show which way it went.");
    }
  }

  async #take(step: StepRecord): Promise<void> {
    const stored = changeOf(this.#context, this.#run, step);
    const change = this.#resolve(stored);
    const finish = (made: string[]): void => recordStep(this.#context, this.#run, step, "done", made);
    if (!isWrite(change)) return finish(await this.#takeWhole(step, change));
    const due = this.#run.undoes === null ? change : await this.#stillDue(step, change);
    if (!due) return;
    await this.#snapshot(due, due.kind !== "createView" && this.#madeEmpty.has(stepPointedAt(stored.target)));
    const write = await this.#freshness.merged(due);
    const needsBlock = this.#reversals.areKept && ["updateBlock", "archive", "delete"].includes(write.kind);
    const block = needsBlock ? await this.#backend.read.block(write.target) : undefined;
    if (this.#run.undoes === null && !isCreation(write)) await this.#freshness.assertUnchanged(write, block);
    await this.#reversals.beforeSending(step, write, stepPointedAt(stored.target) !== undefined, block);
    await this.#send(step, write.kind === "updateBlock" && block ? { ...write, type: block.type } : write);
    await this.#reversals.afterSending(step, write);
    if (["createPage", "createDatabase", "addRow"].includes(change.kind) && !("template" in change))
      this.#madeEmpty.add(step.position);
    if (change.kind === "comment") rememberDiscussions(this.#context, change.target, step.made?.slice(1) ?? []);
    if (change.kind === "move" || change.kind === "restore") {
      // What it brought is new to its place, yet no step has made it.
      this.#snapshots.clear();
      this.#madeEmpty.clear();
    }
  }

  /** A step that can start over at any point, and so is never in doubt. Resolves to the ids that it found. */
  async #takeWhole(step: StepRecord, change: Exclude<BatchChange, Write>): Promise<string[]> {
    const [context, { read }, reversals] = [this.#context, this.#backend, this.#reversals];
    if (change.kind === "clear") {
      reversals.keep(step, findReversals(context, this.#run.id, step.position) ?? []);
      return clearPage(context, this.#backend, this.#run, change, (block) => reversals.beforeDeleting(step, block));
    }
    if (change.kind === "awaitTemplate") {
      const isDone = (blocks: BlockView[]): boolean => blocks.length >= change.blockCount;
      if (!isDone(await pollUntil(context, () => read.children(change.target), { ...TEMPLATE_WAIT, isDone }))) {
        throw new ErrandError(
          "template_pending",
          "The row is there, but Notion has not yet filled it from its template.",
        );
      }
      await reversals.afterTemplate(step, change.target);
      return [];
    }
    reversals.keep(step, [{ kind: "filling", target: change.target, sketches: [] }]);
    if (change.kind === "listChildren") return (await read.children(change.target)).map(({ id }) => id);
    const note = await checkOrder(read, change);
    if (note) noteStep(context, this.#run, step, note);
    return [];
  }

  /** What is left of an undo's write, given the changes since its prompt. With nothing left, the step is over. */
  async #stillDue(step: StepRecord, planned: Write): Promise<Write | undefined> {
    const { write, stays } = await this.#freshness.reviewUndo(planned);
    if (stays) noteStep(this.#context, this.#run, step, stays);
    if (write) return write;
    this.#reversals.keep(step, []);
    recordStep(this.#context, this.#run, step, stays ? "skipped" : "done");
    return undefined;
  }

  async #send(step: StepRecord, write: Write): Promise<void> {
    for (let sends = 1; isOpen(step); sends += 1) {
      try {
        const made = await this.#backend.write.send(write, this.#journalling(step));
        recordStep(this.#context, this.#run, step, "done", made);
      } catch (error) {
        if (!isInDoubt(step) || this.#context.signal.aborted) throw error;
        await this.#settle(step, 0);
        const wasThrottled = hasCode(error, "rate_limited");
        if (isOpen(step) && !(wasThrottled && sends < MAX_SENDS)) throw error;
      }
    }
  }

  async #snapshot(write: Write, isEmpty: boolean): Promise<void> {
    if (!isCreation(write)) return;
    const scope = scopeOf(write);
    if (scope === undefined || this.#snapshots.has(scope)) return;
    await takeSnapshot(this.#context, this.#backend, this.#run, write, isEmpty);
    this.#snapshots.add(scope);
  }

  /** A context in which the step is on record as sent for just as long as a request of its own may have arrived. */
  #journalling(step: StepRecord): NotionWriteContext {
    const context = this.#context;
    const write: NotionWriteContext["write"] = (attempt, policy) =>
      context.write(async () => {
        recordStep(context, this.#run, step, "sent");
        try {
          // Only the intent must outlive a power cut: a lost outcome is found again by looking.
          await context.store.flush();
          return await attempt();
        } catch (error) {
          if (isRefusal(error)) recordStep(context, this.#run, step, "pending");
          // A doubt is recorded afresh, so that the time which the write has to land counts from now.
          else context.store.durably(() => recordStep(context, this.#run, step, "sent"));
          throw error;
        }
      }, policy);
    return { ...context, write };
  }
}

/** Works through a claimed run in order, then gives up its lock. Resolves to what stopped it, if anything did. */
export async function workThrough(context: NotionWriteContext, run: Run): Promise<ErrandError | undefined> {
  try {
    await new Runner(context, run).work();
    closeRun(context, run.id, "finished");
  } catch (caught) {
    const error = hasCode(caught, "deadline") && !context.signal.aborted ? outOfTime() : caught;
    Object.assign(run, { state: "stopped", error: messageOf(error), halt: null });
    ifStateWorks(() => {
      markHalt(context, run.id, hasCode(error, "out_of_time") ? "out_of_time" : null, messageOf(error));
      releaseRun(context, run.id);
      run.halt = haltOf(context, run.id);
    });
    if (error instanceof ErrandError) return error;
    throw error;
  }
  run.state = "finished";
  ifStateWorks(() => recordFinish(context, run));
  // Each step's content went as it was done, so this is one small deletion. The sweep makes up for a failure.
  const { stagedId } = run;
  if (stagedId !== null) ifStateWorks(() => deleteStaged(context, stagedId));
  return undefined;
}
