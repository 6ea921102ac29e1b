import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { getHeapStatistics } from "node:v8";
import { readMarkdown } from "../../plugins/notion/content/markdown.ts";
import { differenceOf } from "../../plugins/notion/content/rewrite/difference.ts";
import { kit } from "../../test/notion/kit.ts";
import type { Figure } from "../figure.ts";
import { importing, inline, pages } from "../limits/notion.ts";
import { withWorld } from "../support.ts";
import { replyTokens } from "../tokens.ts";
import { watch } from "../watch.ts";

const ROWS = 100;
const UNDONE_ROWS = 1000;
const REWRITTEN_BLOCKS = 2000;
const HEAP_MB = 512;
/** The pace changes how long it takes, not how many requests. */
const FAST = { requestsPerMinute: 6000 };

function requestsForRows(): Promise<Figure> {
  return withWorld(
    kit,
    async ({ server, settings, space, tasks }, errands) => {
      const titles = Array.from({ length: ROWS }, (_, n) => `Row ${n}`);
      async function requestsFor(work: () => Promise<unknown>): Promise<number> {
        const [requests, rows] = [server.requests.length, space.rows(tasks.id).length];
        await work();
        if (space.rows(tasks.id).length !== rows + ROWS) throw new Error("The rows were not all added.");
        return server.requests.length - requests;
      }
      // The id in a database's link, which costs Errands two more requests than its data source's.
      const operations = titles.map((title) => ({ action: "database.add-row", database_id: tasks.container, title }));
      const value = await requestsFor(() => errands.call("notion_batch", { operations }));
      const loop = await requestsFor(async () => {
        const headers = { authorization: `Bearer ${settings.apiKey}`, "notion-version": "2026-03-11" };
        for (const content of titles) {
          const page = {
            parent: { data_source_id: tasks.id },
            properties: { Name: { title: [{ text: { content } }] } },
          };
          await (await fetch(`${server.url}/v1/pages`, { method: "POST", headers, body: JSON.stringify(page) })).text();
        }
      });
      const baseline = { name: "a plain loop, which checks nothing and cannot resume", value: loop };
      return {
        name: `Notion: ${ROWS} rows into one database`,
        unit: "requests",
        value,
        baseline,
        atMost: { ratio: 1.05 },
      };
    },
    FAST,
  );
}

function tokensForSum(): Promise<Figure> {
  return withWorld(
    kit,
    async ({ space, tasks }, errands) => {
      for (let n = 2; n < 5 * ROWS; n += 1) space.addRow(tasks.id, `Row ${n}`, { Hours: n / 4 });
      const query = (args: object) => errands.call("notion_query_database", { database_id: tasks.id, ...args });
      let [listed, cursor] = [0, undefined];
      do {
        const reply = await query({ limit: 100, cursor });
        [listed, cursor] = [listed + replyTokens(reply), reply.details.cursor];
      } while (cursor);
      const baseline = { name: "listing the rows for the model to add up", value: listed, isErrands: true };
      const value = replyTokens(await query({ sum: "Hours" }));
      return { name: `Notion: the sum of ${5 * ROWS} rows`, unit: "tokens", value, baseline, atMost: { ratio: 0.05 } };
    },
    FAST,
  );
}

function writePages(share: number): Promise<{ stallMs: number; heapMb: number }> {
  return withWorld(
    kit,
    async (world, errands, worlds) => {
      const args = await pages.prepare(share, world, errands, worlds);
      const { result, stallMs, heapMb } = await watch(() => errands.call("notion_batch", args));
      if (result.details.status !== "completed") throw new Error(result.text);
      return { stallMs, heapMb };
    },
    pages.settings,
    { skipsWaits: true },
  );
}

function stallOfInlineBatch(): Promise<Figure> {
  const call = async (world, errands, worlds): Promise<Figure> => {
    const args = await inline.prepare(1, world, errands, worlds);
    const { result, stallMs } = await watch<any>(() => errands.call("notion_batch", args));
    if (result.details.succeeded !== 1) throw new Error(result.text);
    return { name: `Notion: ${inline.limit}: longest stall`, unit: "ms", value: stallMs, atMost: { value: 1000 } };
  };
  return withWorld(kit, call, inline.settings, { skipsWaits: true });
}

/** An import and its undo, each with its requests and the most that it kept alive. */
function undoOfImport(): Promise<Figure[]> {
  const call = async (world, errands): Promise<Figure[]> => {
    const args = importing(UNDONE_ROWS / 10_000, world, errands);
    const cost = async (tool: string, given: unknown) => {
      let [requests, heapMb] = [0, 0];
      const liveMb = () => (globalThis.gc?.(), getHeapStatistics().used_heap_size / 2 ** 20);
      const before = liveMb();
      world.server.requests.push = () => {
        requests += 1;
        if (requests <= 20 || requests % 50 === 0) heapMb = Math.max(heapMb, liveMb() - before);
        return 0;
      };
      const { details, text } = await errands.call(tool, given);
      if (details.status !== "completed" || details.partial) throw new Error(text);
      return { requests, heapMb };
    };
    // The first round loads libraries and warms the compiler.
    await cost("notion_batch", args);
    await cost("errands_undo", {});
    const [imported, undone] = [await cost("notion_batch", args), await cost("errands_undo", {})];
    if (world.space.rows(world.tasks.id).length !== 2) throw new Error("The rows were not all removed.");
    const name = `Notion: undoing an import of ${UNDONE_ROWS} rows`;
    const baseline = (value: number) => ({ name: "the import", value, isErrands: true });
    return [
      {
        name,
        unit: "requests",
        value: undone.requests,
        baseline: baseline(imported.requests),
        atMost: { value: 1.2 * imported.requests + UNDONE_ROWS / 100 },
      },
      {
        name: `${name}: live heap`,
        unit: "MB",
        value: undone.heapMb,
        baseline: baseline(imported.heapMb),
        atMost: { ratio: 1 },
      },
    ];
  };
  return withWorld(kit, call, {}, { skipsWaits: true });
}

/** The writes that one changed line takes, and how the time to find it grows with the page. */
async function rewriteOfOneLine(): Promise<Figure[]> {
  const lines = (count: number) => Array.from({ length: count }, (_, n) => `Line ${n} of the log.`);
  const edited = (count: number) =>
    lines(count)
      .with(count / 2, "Launched.")
      .join("\n\n");
  const writes = await withWorld(
    kit,
    async ({ space, home, server }, errands) => {
      const { id } = space.add(home.id, "child_page", "Log");
      for (const line of lines(REWRITTEN_BLOCKS)) space.add(id, "paragraph", line);
      await errands.call("notion_batch", {
        operations: [{ action: "page.update", page_id: id, replaceContent: true, markdown: edited(REWRITTEN_BLOCKS) }],
      });
      if (!space.outline(id).includes("paragraph: Launched.")) throw new Error("The line was not changed.");
      return server.writes().length;
    },
    FAST,
  );
  async function msPerThousand(count: number): Promise<number> {
    const children = lines(count).map((content, n) => ({
      id: String(n),
      type: "paragraph",
      fields: { rich_text: [{ text: { content } }] },
      children: [],
    }));
    const blocks = await readMarkdown(edited(count), {
      isFile: false,
      findImage: () => Promise.reject(new Error("No image.")),
    });
    const times: number[] = [];
    for (let round = 0; round < 5; round += 1) {
      times.push(
        (await watch(async () => differenceOf({ id: "page", type: "child_page", children }, blocks, () => false))).ms,
      );
    }
    return (Math.min(...times) * 1000) / count;
  }
  const [large, small] = [await msPerThousand(10 * REWRITTEN_BLOCKS), await msPerThousand(REWRITTEN_BLOCKS)];
  return [
    {
      name: `Notion: writes for one changed line in ${REWRITTEN_BLOCKS} blocks`,
      unit: "requests",
      value: writes,
      atMost: { value: 1 },
    },
    {
      name: `Notion: comparing a page of ${10 * REWRITTEN_BLOCKS} blocks, for each 1000`,
      unit: "ms",
      value: large,
      baseline: { name: `a page of ${REWRITTEN_BLOCKS}`, value: small, isErrands: true },
      atMost: { ratio: 1.5 },
    },
  ];
}

export async function measure(): Promise<Figure[]> {
  const flags = process.argv.filter((flag) => flag === "--cpu");
  const child = ["--expose-gc", `--max-old-space-size=${HEAP_MB}`, import.meta.filename, ...flags];
  const { stallMs, heapMb } = JSON.parse((await promisify(execFile)(process.execPath, child)).stdout);
  const name = `Notion: ${pages.limit}, in a heap of ${HEAP_MB} MB`;
  return [
    await requestsForRows(),
    await tokensForSum(),
    ...(await undoOfImport()),
    ...(await rewriteOfOneLine()),
    await stallOfInlineBatch(),
    { name: `${name}: longest stall`, unit: "ms", value: stallMs, atMost: { value: 1000 } },
    { name: `${name}: heap growth`, unit: "MB", value: heapMb, atMost: { value: HEAP_MB } },
  ];
}

if (import.meta.main) {
  // The first run loads libraries and warms the compiler.
  await writePages(0.01);
  console.log(JSON.stringify(await writePages(1)));
}
