import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { kit } from "../../test/notion/kit.ts";
import type { Figure } from "../figure.ts";
import { withWorld } from "../support.ts";

const ROWS = 100;

function rowsFor(database_id: string): object[] {
  return Array.from({ length: ROWS }, (_, n) => {
    return { action: "database.add-row", database_id, title: `Row ${n}`, properties: { Status: "To Do" } };
  });
}

export function measure(): Promise<Figure[]> {
  return withWorld(
    kit,
    async ({ server, settings, space, tasks }, errands) => {
      async function requestsFor(work: () => Promise<unknown>): Promise<number> {
        const [requests, rows] = [server.requests.length, space.rows(tasks.id).length];
        await work();
        if (space.rows(tasks.id).length !== rows + ROWS) throw new Error("The rows were not all added.");
        return server.requests.length - requests;
      }
      // The id in a database's link, which costs Errands two more requests than its data source's.
      const value = await requestsFor(() => errands.call("notion_batch", { operations: rowsFor(tasks.container) }));
      const args = ["batch", `--workspace-id=${settings.workspaceId}`, JSON.stringify(rowsFor(tasks.id))];
      const original = await requestsFor(() => promisify(execFile)(settings.command, args));
      const baseline = { name: "vibe-notion batch (stand-in)", value: original };
      return [
        { name: `Notion: ${ROWS} rows into one database`, unit: "requests", value, baseline, atMost: { value: 105 } },
      ];
    },
    // The pace changes how long it takes, not how many requests.
    { requestsPerMinute: 6000 },
  );
}
