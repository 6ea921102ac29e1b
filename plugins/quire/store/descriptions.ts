// Which description of a task a conversation has last seen whole. Only a digest is kept, so it need not expire.
import { fingerprint, ifStateWorks } from "../../core/index.ts";
import { comparable } from "../model/change.ts";
import type { Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";

const MAX_REMEMBERED = 20_000;

export const migrations = [
  "CREATE TABLE quire_descriptions (id INTEGER PRIMARY KEY, place TEXT NOT NULL UNIQUE, digest TEXT NOT NULL)",
];

type Described = Pick<Task, "oid" | "description">;

function rowOf({ session }: QuireContext, { oid, description }: Described): [place: string, digest: string] {
  return [fingerprint([session, oid]).slice(0, 16), fingerprint(comparable(description)).slice(0, 16)];
}

export function noteDescriptions(context: QuireContext, tasks: Described[]): void {
  const sql =
    "INSERT OR REPLACE INTO quire_descriptions (place, digest) SELECT value ->> 0, value ->> 1 FROM json_each(?)";
  if (tasks.length > 0)
    ifStateWorks(() => context.store.run(sql, JSON.stringify(tasks.map((task) => rowOf(context, task)))));
}

export function knowledgeOf(context: QuireContext, task: Described): "current" | "outdated" | "unread" {
  const [place, digest] = rowOf(context, task);
  const row = ifStateWorks(() =>
    context.store.get<{ digest: string }>("SELECT digest FROM quire_descriptions WHERE place = ?", place),
  );
  if (!row) return "unread";
  return row.digest === digest ? "current" : "outdated";
}

export function sweep({ store }: QuireContext): void {
  store.run("DELETE FROM quire_descriptions WHERE id <= (SELECT max(id) FROM quire_descriptions) - ?", MAX_REMEMBERED);
}
