import { type Answer, type Received, serve } from "../server.ts";
import { officialApi, type Switches } from "./api.ts";
import { installProgram } from "./cli.ts";
import { privateApi } from "./private-api.ts";
import { createWorkspace, Refusal } from "./workspace.ts";

export const KEY = "ntn_stand-in-key-5d20c8";
const WORKSPACE_ID = "0f9e8d7c-6b5a-4493-8271-605f4e3d2c1b";

export type NotionWorld = Awaited<ReturnType<typeof startNotion>>;

const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

function isWrite({ method, path }: Received) {
  if (path.startsWith("/api/")) return path.endsWith("/saveTransactions");
  return method !== "GET" && !/\/(search|query|queries)$|\/file_uploads/.test(path);
}

/** One workspace behind both the official API and the vibe-notion program. */
export async function startNotion(folder: string) {
  const space = createWorkspace();
  const home = space.add("workspace", "child_page", "Boat");
  const intro = space.add(home.id, "paragraph", "All about the refit.");
  const tasks = space.addDatabase(home.id, "Tasks", {
    Name: { type: "title" },
    Status: { type: "status", options: ["To Do", "In Progress", "Done"] },
    Area: { type: "select", options: ["Hull", "Rigging"] },
    Tags: { type: "multi_select", options: ["urgent"] },
    Due: { type: "date" },
    Hours: { type: "number" },
    Paid: { type: "checkbox" },
    Notes: { type: "rich_text" },
    Link: { type: "url" },
    Cost: { type: "formula" },
  });
  space.define(tasks, "After", "After", { type: "relation", related: tasks.id });
  const haulOut = space.addRow(tasks.id, "Haul out", { Status: "Done", Area: "Hull", Due: { start: inDays(-3) } });
  space.addRow(tasks.id, "Order paint", { Status: "In Progress", Hours: 1, Due: { start: inDays(2) } });

  const switches: Switches & { requestsPerMinute: number } = {
    owner: undefined,
    maxUploadBytes: 5 * 2 ** 20,
    maxQueryRows: 10_000,
    innerSources: [],
    indexLagMs: 0,
    ignoresTrash: false,
    findsTrashed: false,
    restoresInPlace: true,
    comparesDaysInUtc: true,
    templateLagMs: 0,
    requestsPerMinute: Infinity,
  };
  const [official, unofficial] = [officialApi(space, switches), privateApi(space, switches)];
  const budget = { spentAt: [] as number[], refusals: 0 };

  function throttle(): Answer | undefined {
    if (switches.requestsPerMinute === Infinity) return undefined;
    const now = space.now();
    budget.spentAt = budget.spentAt.filter((time) => time > now - 60_000);
    if (budget.spentAt.length < switches.requestsPerMinute) return void budget.spentAt.push(now);
    budget.refusals += 1;
    const headers = { "retry-after": String(Math.ceil((budget.spentAt[0] + 60_000 - now) / 1000)) };
    return { status: 429, headers, json: { object: "error", code: "rate_limited", message: "Slow down." } };
  }

  async function handle(request: Received): Promise<Answer> {
    if (request.path.startsWith("/api/v3/")) return { json: unofficial(request.path.slice(8), request.json) };
    try {
      if (request.headers.authorization !== `Bearer ${KEY}`)
        throw new Refusal("API token is invalid.", 401, "unauthorized");
      return throttle() ?? { json: await official(request) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { status, code, message } = error;
      return { status, json: { object: "error", status, code, message } };
    }
  }

  const server = await serve({ handle, isWrite });
  const { command, stop } = await installProgram(folder, server.url, WORKSPACE_ID);
  return {
    space,
    switches,
    budget,
    home,
    intro,
    tasks,
    haulOut,
    server,
    stop: () => (stop(), server.stop()),
    settings: { apiKey: KEY, baseUrl: server.url, command, workspaceId: WORKSPACE_ID },
    /** The rows of Tasks with this title. */
    titled: (title: string) => space.rows(tasks.id).filter(({ text }) => text === title),
  };
}
