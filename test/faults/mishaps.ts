// Random batches that meet random faults, and are resumed until they finish.
import fc from "fast-check";
import { expect } from "vitest";
import { begin, THROTTLED } from "../notion/support.ts";
import type { Fault } from "../stand-ins/server.ts";
import { SEED } from "../support/fixture.ts";

const MISHAPS = {
  "429": { answer: { ...THROTTLED, headers: { "retry-after": "2" } } },
  "long 429": { answer: { ...THROTTLED, headers: { "retry-after": "3600" } } },
  "500 before": { answer: { status: 500, json: {} } },
  "503 after": { afterEffect: true, answer: { status: 503, json: {} } },
  "lost reply": { afterEffect: true, answer: "drop" },
  "crash before": { answer: "drop" },
  "crash after": { afterEffect: true, answer: "drop" },
} satisfies Record<string, Fault>;

export const CRASHES = ["crash before", "crash after"];
export const ALL_MISHAPS = Object.keys(MISHAPS);

interface Trial {
  backend: string;
  numRuns: number;
  /** Rows in a batch. */
  most: number;
  /** How late a mishap may strike. */
  requests: number;
  kinds: string[];
  /** A crash is then a `kill -9` of a real process, and otherwise an abort. */
  kills?: boolean;
}

export async function expectEachRowOnce({ backend, numRuns, most, requests, kinds, kills }: Trial) {
  const { errands, server, space, home } = await begin({ backend }, { autoApprove: ["*"] });
  const row = fc.record({
    title: fc.constantFrom("Old", "A", "B"),
    links: fc.uniqueArray(fc.nat(most - 1), { maxLength: 2 }),
  });
  const mishap = fc.record({ kind: fc.constantFrom(...kinds), skip: fc.nat(requests) });

  let runId = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 2, maxLength: most }),
      fc.array(mishap, { minLength: 1, maxLength: 3 }),
      async (rows, mishaps) => {
        const source = space.addDatabase(home.id, "Rows", { Name: { type: "title" }, N: { type: "number" } });
        space.define(source, "Links", "Links", { type: "relation", related: source.id });
        space.addRow(source.id, "Old");
        const linksOf = (n: number) => rows[n].links.filter((other) => other < rows.length);
        const operations = rows.map(({ title }, n) => {
          const properties = { N: n, Links: linksOf(n).map((other) => `$ref:${other}`) };
          return { action: "database.add-row", ref: `${n}`, database_id: source.id, title, properties };
        });

        let crash: () => unknown;
        server.heal();
        for (const { kind, skip } of mishaps) {
          server.inject({ ...MISHAPS[kind], skip, times: 1, before: () => CRASHES.includes(kind) && crash() });
        }
        runId += 1;
        const status = async () =>
          (await errands.call("notion_batch_status", { run_id: runId, format: "json" })).details;
        let report = await status();
        for (let calls = 0; report.state !== "finished"; calls += 1) {
          expect(calls).toBeLessThanOrEqual(mishaps.length);
          const { run_id } = report;
          const [tool, args] = run_id ? ["notion_resume_batch", { run_id }] : ["notion_batch", { operations }];
          const abort = new AbortController();
          // A process of its own would wait out a doubt in real time, so only the first call has one.
          const child = kills && !run_id ? errands.spawnCall(tool, args) : undefined;
          crash = child?.kill ?? (() => abort.abort());
          await (child?.exited ?? errands.call(tool, args, { signal: abort.signal, approval: "deny" }));
          report = await status();
        }

        const made = space.rows(source.id).slice(1);
        expect(made.map(({ text, values }) => [values.N, text, values.Links ?? []])).toEqual(
          rows.map(({ title }, n) => [n, title, linksOf(n).map((other) => made[other]?.id)]),
        );
        expect(report.items.map(({ data }) => data.id)).toEqual(made.map(({ id }) => id));
        expect(errands.installation.journal.inDoubt()).toEqual([]);
      },
    ),
    { seed: SEED, numRuns, endOnFailure: true },
  );
}
