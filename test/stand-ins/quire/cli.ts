// The quire CLI, 0.1.7 or 1.1.5, traps included, as a thin client of the stand-in server.
import { readFileSync, statSync } from "node:fs";
import { type Api, createApi, Failure } from "./cli-api.ts";

const OID = /^[\w.~-]{24}$/;
const RECURRENCE = "recurrence-freq recurrence-interval recurrence-byweekday recurrence-until";
const SWITCHES = new Set(["inbox", "all-orgs", "skip-inbox", "mine", "dry-run"]);

/** What a command is given. */
interface Run extends Api {
  /** The last value of each flag. */
  flags: Record<string, string>;
  /** Every value of each flag. */
  all: Record<string, string[]>;
  operand: string;
  input: string;
  isConfirmed: boolean;
}

/** Global flags are taken from the whole line, even where a value was expected. */
function takeGlobals(argv: string[], globals: { json: boolean; yes: boolean; profile: string }) {
  const rest: string[] = [];
  for (let arg = argv.shift(); arg !== undefined; arg = argv.shift()) {
    if (arg === "--") return [...rest, arg, ...argv];
    if (arg === "--version" || arg.startsWith("-v")) return undefined;
    if (arg === "--json") globals.json = true;
    else if (arg.startsWith("--profile=")) globals.profile = arg.slice("--profile=".length);
    else if (arg.startsWith("-q") && arg.length > 2) argv.unshift(`-${arg.slice(2)}`);
    else if (arg === "--yes") globals.yes = true;
    else if (arg !== "-q") rest.push(arg);
  }
  return rest;
}

function parseFlags(argv: string[], known: string[]) {
  const [all, operands] = [{} as Run["all"], [] as string[]];
  for (let arg = argv.shift(); arg !== undefined; arg = argv.shift()) {
    const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (arg === "--") operands.push(...argv.splice(0));
    else if (arg === "-" || !arg.startsWith("-")) operands.push(arg);
    else if (!known.includes(name)) throw new Failure(1, `unknown option '${arg}'`);
    else (all[name] ??= []).push(SWITCHES.has(name) ? "true" : (value ?? argv.shift()!));
  }
  const flags = Object.fromEntries(Object.entries(all).map(([name, values]) => [name, values.at(-1)!]));
  return { flags, all, operand: operands[0] };
}

async function oidOf({ get }: Run, kind: string, id: string) {
  return OID.test(id) ? id : (await get(`/${kind}/id/${encodeURIComponent(id)}`)).oid;
}

function parseUrl(text: string) {
  const url = URL.parse(text);
  const [area, ...parts] = url?.pathname.split("/").filter(Boolean) ?? [];
  if (area === "u") return { kind: "user", path: `/user/id/${parts[0]}` };
  if (area === "c" && parts.length === 1) return { kind: "organization", path: `/organization/id/${parts[0]}` };
  const [project, number] = area === "c" ? parts.slice(1) : parts;
  if (!["c", "w"].includes(area) || !project) throw new Failure(3, `Not a recognized Quire URL: ${text}`);
  const [chat, doc] = [url!.searchParams.get("chat"), url!.searchParams.get("doc")];
  if (chat) return { kind: "chat", path: `/chat/id/${project}/${chat}` };
  if (doc) return { kind: "document", path: `/doc/id/${project}/${doc}` };
  return number
    ? { kind: "task", path: `/task/id/${project}/${number}` }
    : { kind: "project", path: `/project/id/${project}` };
}

async function taskOid({ get, operand }: Run, id = operand) {
  if (OID.test(id)) return id;
  const link = /^https?:/.test(id) && parseUrl(id);
  if (link && link.kind !== "task") throw new Failure(3, `URL is not a Quire task: ${id}`);
  const [, project, number] = /^([^/]+)\/#?(\d+)$/.exec(id) ?? [];
  if (!link && !number) throw new Failure(3, `Cannot resolve task: ${id}`);
  return (await get(link ? link.path : `/task/id/${project}/${number}`)).oid;
}

const projectOid = (run: Run) => oidOf(run, "project", run.operand);

const limitOf = ({ limit }: Run["flags"]) => (limit === undefined || limit === "no" ? limit : Number.parseInt(limit));

async function search(run: Run, query: object, flags = run.flags) {
  const scopes = { project: "search", org: "search-organization", folder: "search-folder" };
  const scope = Object.keys(scopes).find((name) => flags[name]);
  if (!scope) throw new Failure(3, "`task search` requires one of --project, --org, or --folder.");
  const oid =
    scope === "folder" ? flags.folder : await oidOf(run, scope === "org" ? "organization" : scope, flags[scope]);
  return run.get(`/task/${scopes[scope]}/${oid}`, { ...query, limit: limitOf(flags) });
}

async function mine(run: Run) {
  const { flags, get } = run;
  if (["project", "inbox", "org", "all-orgs"].filter((name) => flags[name]).length !== 1) {
    throw new Failure(3, "`quire mine` requires exactly one of --project, --inbox, --org, or --all-orgs.");
  }
  if (flags.project || flags.org) return search(run, { mine: true });
  const found: unknown[] = [];
  for (const { oid } of flags.inbox ? [] : await get("/organization/list")) {
    found.push(...(await search(run, { mine: true }, { ...flags, org: oid })));
  }
  if (flags["skip-inbox"]) return found;
  const inbox = await get("/task/search/-", { limit: limitOf(flags) });
  return flags.inbox ? inbox : [...found, ...inbox];
}

function recurrenceOf(flags: Run["flags"]) {
  const [freq, interval, weekdays, until] = RECURRENCE.split(" ").map((name) => flags[name]);
  if (!(freq || interval || weekdays || until)) return undefined;
  if (!freq || !interval) throw new Failure(3, "Recurrence needs both --recurrence-freq and --recurrence-interval.");
  const days = weekdays?.split(",").map(Number);
  return { freq, interval: Number(interval), byweekday: days?.length === 1 ? days[0] : days, until };
}

function contentOf(flags: Run["flags"]) {
  const { name, description, priority, due, start } = flags;
  return { name, description, priority, due, start, recurrence: recurrenceOf(flags) };
}

async function create(run: Run) {
  const { flags, all } = run;
  if (flags.name === undefined) throw new Failure(1, "required option '--name <name>' not specified");
  if (flags.parent && flags.sibling) throw new Failure(3, "Cannot combine --parent and --sibling.");
  const anchor = flags.parent ?? flags.sibling;
  const target = await (anchor ? taskOid(run, anchor) : projectOid(run));
  const body = { ...contentOf(flags), assignees: all.assignee, tags: all.tag };
  return run.send("POST", `/task/${target}`, { position: flags.sibling && flags.position }, body);
}

const put = async (run: Run, body: object) => run.send("PUT", `/task/${await taskOid(run)}`, {}, body);

function update(run: Run) {
  const { flags, all } = run;
  const status = flags.status === undefined ? undefined : Number(flags.status);
  if (status !== undefined && !(Number.isInteger(status) && status >= 0 && status <= 100)) {
    throw new Failure(3, `--status must be an integer 0-100; got "${flags.status}"`);
  }
  const lists = ["add", "remove"].flatMap((verb) =>
    ["Tag", "Assignee", "Successor"].map((noun) => [`${verb}${noun}s`, all[`${verb}-${noun.toLowerCase()}`]]),
  );
  const custom = (all["custom-field"] ?? []).map((pair) => pair.split(/=(.*)/s, 2));
  return put(run, { ...contentOf(flags), status, ...Object.fromEntries([...lists, ...custom]) });
}

function dates(run: Run) {
  const { start, due } = run.flags;
  if (!start && !due) throw new Failure(3, "Pass --start or --due.");
  return put(run, { start: start === "null" ? null : start, due: due === "null" ? null : due });
}

function commentOf(run: Run) {
  const { text } = run.flags;
  const file = text.startsWith("@") && statSync(text.slice(1)) && readFileSync(text.slice(1), "utf8");
  return { description: text === "-" ? run.input : file || text };
}

function confirm({ isConfirmed }: Run) {
  if (!isConfirmed) throw new Failure(4, "Refusing to go on without --yes when there is no terminal.");
}

const remove = (kind: string) => async (run: Run) => {
  confirm(run);
  await run.send("DELETE", `/${kind}/${run.operand}`, {});
  return { oid: run.operand, deleted: true };
};

async function remind(run: Run) {
  const { when, lead, "owner-type": owner = "project" } = run.flags;
  const [isLead, count, unit, at] = /^(\d+)(m|d)(?:@(\d\d?:\d\d))?$/.exec(lead ?? "") ?? [];
  if (lead && (!isLead || (at && unit === "m"))) throw new Failure(3, `Invalid --lead "${lead}".`);
  const leads = lead && [unit === "m" ? { minutes: Number(count) } : { days: Number(count), at }];
  return run.send("POST", `/reminder/${owner}/${await taskOid(run)}`, {}, { when, leads, members: run.all.member });
}

/** Items are passed on as they are: the CLI checks neither their number nor their keys. */
function bulk(method: string, path: string, targetOf: (run: Run) => Promise<string>) {
  return async (run: Run) => {
    const { "from-file": file, to, task, position, "dry-run": dryRun } = run.flags;
    if (!file) throw new Failure(1, "required option '--from-file <file>' not specified");
    const target = await targetOf(run);
    const items = JSON.parse(file === "-" ? run.input : readFileSync(file, "utf8"));
    if (!Array.isArray(items)) throw new Failure(3, `Expected a JSON array in "${file}".`);
    if (method === "DELETE") confirm(run);
    const where = path.endsWith("transfer") ? { project: to, task } : { task: to };
    return run.send(method, `${path}/${target}`, { ...where, position, "dry-run": dryRun }, items);
  };
}

/** Without `--to` the task goes to the top level. */
async function move(run: Run) {
  const { to = "root", position } = run.flags;
  const oid = await taskOid(run);
  return run.send("PUT", `/task/move/${oid}`, { task: to === "root" ? to : await taskOid(run, to), position });
}

async function transfer(run: Run) {
  const { to, task, position } = run.flags;
  if (!to) throw new Failure(1, "required option '--to <project>' not specified");
  const [oid, project] = [await taskOid(run), await oidOf(run, "project", to)];
  return run.send("PUT", `/task/transfer/${oid}`, { project, task: task && (await taskOid(run, task)), position });
}

const inProject = (path: string) => async (run: Run) => run.get(`${path}/${await projectOid(run)}`);
const ofTask = (path: string) => async (run: Run) => run.get(`${path}/${await taskOid(run)}`);
const page = ({ get, flags }: Run, oid: string) =>
  get(`/task/list/${oid}`, { limit: limitOf(flags), cursor: flags.cursor });
const CONTENT = `name description priority due start ${RECURRENCE}`;
const LISTS = "add-tag remove-tag add-assignee remove-assignee add-successor remove-successor custom-field";

/** Each command's flags and action. */
const COMMANDS: Record<string, [flags: string, action: (run: Run) => Promise<unknown>]> = {
  whoami: ["", async ({ get }) => ({ ...(await get("/user/id/me")), organizations: await get("/organization/list") })],
  mine: ["project inbox org all-orgs skip-inbox limit", mine],
  resolve: [
    "",
    async ({ get, operand }) => ({ kind: parseUrl(operand).kind, resource: await get(parseUrl(operand).path) }),
  ],
  "org limit": ["", async (run) => run.get(`/rate-limit/${await oidOf(run, "organization", run.operand)}`)],
  "task list": ["limit cursor", async (run) => page(run, await projectOid(run))],
  "task subtasks": ["limit cursor", async (run) => page(run, await taskOid(run))],
  "task tree": ["depth", async (run) => run.get(`/task/list/${await taskOid(run)}`, { depth: run.flags.depth ?? 3 })],
  "task get": ["", ofTask("/task")],
  "task search": [
    "project org folder mine assignee tag status priority limit",
    (run) => {
      const { mine, assignee, tag, status, priority } = run.flags;
      return search(run, { text: run.operand, mine, assignee, tag, status, priority });
    },
  ],
  "task create": [`${CONTENT} assignee tag parent sibling position`, create],
  "task update": [`${CONTENT} status ${LISTS}`, update],
  "task dates": ["start due", dates],
  "task move": ["to position", move],
  "task transfer": ["to task position", transfer],
  "task bulk-create": ["from-file", bulk("POST", "/task/bulk-add", projectOid)],
  "task bulk-subtasks": ["from-file position", bulk("POST", "/task/bulk-add", taskOid)],
  "task bulk-update": ["from-file dry-run", bulk("PUT", "/task/bulk-update", projectOid)],
  "task bulk-move": ["from-file to position", bulk("PUT", "/task/bulk-move", projectOid)],
  "task bulk-transfer": ["from-file to task position", bulk("PUT", "/task/bulk-transfer", projectOid)],
  "task bulk-delete": ["from-file", bulk("DELETE", "/task/bulk-remove", projectOid)],
  "task delete": ["", remove("task")],
  "task undo-remove": ["", (run) => run.send("PUT", `/task/undo-remove/${run.operand}`, {})],
  // The real one sends the bytes as they are.
  "task attach": [
    "filename content-type",
    async (run) => run.send("POST", `/task/attach/${await taskOid(run)}`, run.flags, { base64: run.input }),
  ],
  "task timelog add": [
    "start end note",
    async (run) => run.send("POST", `/task/add-timelog/${await taskOid(run)}`, {}, run.flags),
  ],
  "task timelog remove": [
    "start end",
    async (run) => (confirm(run), run.send("DELETE", `/task/remove-timelog/${await taskOid(run)}`, run.flags)),
  ],
  "tag create": ["name", async (run) => run.send("POST", `/tag/${await projectOid(run)}`, {}, run.flags)],
  "reminder create": ["owner-type when lead member", remind],
  "reminder list": [
    "owner-type",
    (run) => run.get(`/reminder/list/${run.flags["owner-type"] ?? "project"}/${run.operand}`),
  ],
  "reminder get": ["", (run) => run.get(`/reminder/${run.operand}`)],
  "reminder delete": ["", remove("reminder")],
  "comment add": ["text", async (run) => run.send("POST", `/comment/${await taskOid(run)}`, {}, commentOf(run))],
  "comment update": ["text", (run) => run.send("PUT", `/comment/${run.operand}`, {}, commentOf(run))],
  "comment delete": ["", remove("comment")],
  "undo comment": ["", (run) => run.send("PUT", `/comment/undo-remove/${run.operand}`, {})],
  "comment list": ["", ofTask("/comment/list")],
  "project list": [
    "org",
    async (run) =>
      run.get(`/project/list${run.flags.org ? `/${await oidOf(run, "organization", run.flags.org)}` : ""}`),
  ],
  "project get": ["", inProject("/project")],
  "project members": ["", inProject("/user/list/project")],
  "status list": ["", inProject("/status/list")],
  "tag list": ["", inProject("/tag/list")],
};

export interface Start {
  argv: string[];
  input: string;
  server: string;
  version: string;
  /** Fires when the process is killed. */
  signal: AbortSignal;
}

async function main({ argv, input, server, version, signal }: Start, warn: (line: string) => void) {
  const globals = { json: false, yes: false, profile: "default" };
  const args = takeGlobals([...argv], globals);
  if (!args) return version;
  warn(`warning: using non-default API server ${server} (set via QUIRE_API_SERVER)`);
  const length = [1, 3].find((count) => Object.hasOwn(COMMANDS, args.slice(0, count).join(" "))) ?? 2;
  const name = args.splice(0, length).join(" ");
  if (!Object.hasOwn(COMMANDS, name) || (name.startsWith("reminder") && version === "0.1.7"))
    throw new Failure(1, `unknown command '${name}'`);
  const [known, action] = COMMANDS[name];
  const parsed = parseFlags(args, known.split(" "));
  if (parsed.operand === undefined && !["whoami", "mine", "project list"].includes(name)) {
    throw new Failure(1, "missing required argument 'id'");
  }
  if (!["default", "work"].includes(globals.profile)) throw new Failure(1, "Not logged in. Run `quire login`.");
  const answer = await action({
    ...parsed,
    ...createApi(server, version, signal, warn),
    input,
    isConfirmed: globals.yes,
  });
  return globals.json ? JSON.stringify(answer) : "A table for people to read";
}

export async function runCli(start: Start) {
  const stderr: string[] = [];
  try {
    return { code: 0, stdout: `${await main(start, (line) => stderr.push(line))}\n`, stderr };
  } catch (error: any) {
    return { code: error.exitCode ?? 2, stdout: "", stderr: [...stderr, `error: ${error.message}`] };
  }
}
