// Each guarantee of docs/safety.md, with a change to the source that breaks it. `npm run test:mutations` makes each
// change in turn, and fails unless a test then does.

export interface Mutation {
  guarantee: string;
  /** Under plugins/. */
  file: string;
  /** Stands in the file exactly once. */
  from: string;
  to: string;
  /** The tests that are to notice. */
  tests: string;
}

const inFile = (file: string, tests: string, changes: Record<string, [from: string, to: string]>): Mutation[] =>
  Object.entries(changes).map(([guarantee, [from, to]]) => ({ guarantee, file, from, to, tests }));

export const MUTATIONS: Mutation[] = [
  ...inFile("core/writes/gate.ts", "test/core", {
    "A write with no approval does not run": [
      "if (!proposalsIn(reviewed).some(needsPerson)) return reviewed;",
      "return reviewed;",
    ],
    "An approval is for those arguments": ["[id, name, args]", "[id, name]"],
    "An approval is for that call": ["[id, name, args]", "[name, args]"],
    "A background call starts no write": ["call.isBackground &&", "false &&"],
    "Writes of one turn keep their order": ["await this.#queue.waitForEarlier", "void this.#queue.waitForEarlier"],
  }),
  ...inFile("core/writes/run.ts", "test/core", {
    "A rule that is withdrawn meanwhile no longer counts": ["if (isRuleGone)", "if (false)"],
    "A failure or a doubt ends a group": ["if (isCutShort) break;", ""],
    "The done steps of a stopped group stay guarded": [
      "if (isCutShort) journal.guardRequests",
      "if (false) journal.guardRequests",
    ],
    "/errands stop ends a group": ["if (this.#underWay.isStopped)", "if (false)"],
    "A reply that was not read leaves its guard up": ["context.signal.aborted ||", ""],
  }),
  ...inFile("core/writes/review.ts", "test/core", {
    "An undo always needs a person": ["isUndo(reviewed) ||", ""],
    "A step that repeats another needs a person": ["index === -1 ? undefined", "true ? undefined"],
    "What a guard dropped is on record": ["repeated !== undefined &&", "false &&"],
  }),
  ...inFile("core/writes/group-prompt.ts", "test/core", {
    "No step is missing from a prompt": [
      "fitsPrompt(each, { warning, closing: frame.closing, isSummary: true })",
      "each",
    ],
  }),
  ...inFile("core/runtime/undo.ts", "test/core", {
    "An undo never reaches past the latest write": [
      "const [latest] = recentWrites(installation);",
      "const latest = recentWrites(installation).find(({ canUndo }) => canUndo);",
    ],
  }),
  ...inFile("core/writes/grants.ts", "test/core", {
    "An approval counts once": ["DELETE FROM grants WHERE id = (", "UPDATE grants SET usable = 1 WHERE id = ("],
    "An open prompt is no approval": ["AND usable AND", "AND"],
    "An approval expires": ["30 * MINUTE", "3000 * MINUTE"],
    "A denial is no approval": ['answer === "approved" ? null', "true ? null"],
    "The words of a denied write are erased": ["if (replacement) this.#store.eraseDeleted();", ""],
  }),
  ...inFile("core/host/hooks.ts", "test/core", {
    "A prompt that timed out is no approval": [
      'decision === "allow-once") return "approved"',
      'decision !== "deny") return "approved"',
    ],
  }),
  ...inFile("core/writes/auto-approve.ts", "test/core", {
    "An exception in autoApprove wins": ["isExcepted(autoApprove, tool) ?", "false ?"],
  }),
  ...inFile("core/runtime/runtime.ts", "test/core", {
    "readOnly refuses every write": ["!general.readOnly) return;", "true) return;"],
    "A stranger is refused": ["if (refusal) throw new EarlyReply(refusal);", ""],
    "readOnly stops a write that is waiting": ["await this.#enforce({ tool, service: context.service }, call);", ""],
    "A tool that the host denies stays denied in a group": [
      "call.hostRefusal?.(step.undoes?.tool ?? tool.name)",
      "undefined",
    ],
    "Saved rules hold at the next call": ["await installation.refreshRules();", ""],
    "Other people's words are marked": [
      "untrusted: tool.untrusted === true,\n        json: service",
      "untrusted: false,\n        json: service",
    ],
  }),
  ...inFile("core/host/callers.ts", "test/core", {
    "A turn of unknown origin is nobody's": ["const NOBODY: Sender = {};", "const NOBODY: Sender = { isOwner: true };"],
    "A sub-agent has only its starter's rights": ["sender: this.recall(spawn)", "sender: { isOwner: true }"],
  }),
  ...inFile("core/host/chats.ts", "test/core", {
    "The whole of a prompt never goes to a group": ["to: prefix + id", "to: chat.to"],
  }),
  ...inFile("core/writes/prompt.ts", "test/core", {
    "No text starts a line of the prompt": ["printable(isQuoted ? line.text : line)", "(isQuoted ? line.text : line)"],
    "Markdown cannot change a prompt's words": ["needsSpan ? markup.asCode(words) : quoted", "quoted"],
    "A prompt counts what it left out": ["count < all.length ? [notes.dropped(all.length - count)] : []", "[]"],
  }),
  ...inFile("core/journal/journal.ts", "test/core", {
    "The intent is synced before the request leaves": ["this.#store.durably(", "this.#store.transaction("],
    "A request is kept only while in doubt": ["iif(?1 = 'unknown', action, NULL)", "action"],
    "An outcome that cannot be stored is unknown": ["unrecorded.add(this.#keyOf(id));", ""],
  }),
  ...inFile("core/journal/journal.ts", "test/faults/writes", {
    "Two copies cannot both begin a write": ["if (similar.length > 0) return { similar };", ""],
    "A crash leaves a write unknown": ["if (!isProcessAlive(process))", "if (false)"],
  }),
  ...inFile("notion/running/runner.ts", "test/notion/once", {
    "A batch's step is synced before its request leaves": ["await context.store.flush();", ""],
  }),
  ...inFile("core/io/retry.ts", "test/core test/faults/writes", {
    "A request in doubt is never sent again": [" && !facts.inDoubt", ""],
  }),
  ...inFile("core/writes/perform.ts", "test/core", {
    "A lost reply is unknown, not failed": ["if (!requests.mayHaveActed)", "if (true)"],
    "A withdrawn turn sends nothing": ["if (withdrawn) throw withdrawn;", ""],
  }),
  ...inFile("core/journal/repeats.ts", "test/core", {
    "A write in doubt guards its place for a day": ["DOUBT_WINDOW_MS = DAY", "DOUBT_WINDOW_MS = 5 * MINUTE"],
    "A stopped repeat stays guarded": ["guardedFor < DOUBT_WINDOW_MS &&", "false &&"],
    "The same request soon after needs a person": [
      "earlier.wasSettledLater || isSameRequest",
      "earlier.wasSettledLater",
    ],
    "Case and spacing do not hide a repeat": ["text : fold(text)", "text : text"],
  }),
  ...inFile("core/writes/consent.ts", "test/core", {
    "A warning outranks autoApprove": ["if (warning === undefined)", "if (true)"],
  }),
  ...inFile("quire/writes/update/perform.ts", "test/quire", {
    "A write stops if its task has changed since the prompt": ["if (conflicts.length > 0)", "if (false)"],
  }),
  ...inFile("core/io/secrets.ts", "test/core", {
    "A text that holds a key is not sent": ["if (source === undefined) return;", "return;"],
  }),
  ...inFile("core/replies/render.ts", "test/core", {
    "No key reaches a reply": ["redact(stripInvisible(text))", "stripInvisible(text)"],
    "Invisible characters are stripped": ["redact(stripInvisible(text))", "redact(text)"],
  }),
  ...inFile("core/state/store.ts", "test/core", {
    "No key is stored": ["this.#redact(value) : value", "value : value"],
    "The state file is private": ["chmodSync(this.path, 0o600)", "chmodSync(this.path, 0o644)"],
    "What has expired is erased, bytes included": ["PRAGMA secure_delete = ON;", ""],
  }),
  ...inFile("core/state/sweep.ts", "test/core", {
    "Earlier values are erased when their time is up": ["now - undoWindowMs", "0"],
    "The journal is kept for 90 days": ["90 * DAY", "900 * DAY"],
    "A write in doubt stays until it is settled": [" AND status NOT IN ('started', 'unknown')", ""],
  }),
  ...inFile("core/io/http.ts", "test/core", {
    "Redirects are not followed": ['redirect: "manual"', 'redirect: "follow"'],
  }),
  ...inFile("core/io/files.ts", "test/core", {
    "Files are read only inside the workspace": ["!isAllowed(path)", "false"],
    "Files are written only inside the workspace": ["path === root || !isInside(path, root)", "false"],
    "No file is overwritten": ['open(path, "wx"', 'open(path, "w"'],
    "A file that changed after its prompt is not sent": ["file.digest === digest", "true"],
  }),
  ...inFile("core/io/subprocess.ts", "test/core", {
    "Programs run without a shell": ["extendEnv: false,", "extendEnv: false, shell: true,"],
  }),
  ...inFile("core/runtime/reporter.ts", "test/core", {
    "reportBack posts at most once": ["&& followUps.close(id)", ""],
  }),
];
