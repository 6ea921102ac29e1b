// The quire CLI 0.1.7, traps included, as a thin client of the stand-in server. Every call starts it anew, so it is
// plain JavaScript and avoids `import`: type stripping is slow to load, and so is the fetch that node:http would bring.
const { appendFileSync, readFileSync, statSync } = process.getBuiltinModule("node:fs");
const { request } = process.getBuiltinModule("node:http");

const { QUIRE_API_SERVER: server, STAND_IN_LOG: log } = process.env;
const OID = /^[\w.~-]{24}$/;
const RECURRENCE = "recurrence-freq recurrence-interval recurrence-byweekday recurrence-until";
const SWITCHES = new Set(["inbox", "all-orgs", "skip-inbox", "mine"]);

class Failure extends Error {
  constructor(exitCode, message) {
    super(message);
    this.exitCode = exitCode;
  }
}

const globals = { json: false, profile: process.env.QUIRE_PROFILE ?? "default" };

/** Global flags are taken from the whole line, even where a value was expected. */
function takeGlobals(argv) {
  const rest = [];
  for (let arg = argv.shift(); arg !== undefined; arg = argv.shift()) {
    if (arg === "--") return [...rest, arg, ...argv];
    if (arg === "--version" || arg.startsWith("-v")) return undefined;
    if (arg === "--json") globals.json = true;
    else if (arg.startsWith("--profile=")) globals.profile = arg.slice("--profile=".length);
    else if (arg.startsWith("-q") && arg.length > 2) argv.unshift(`-${arg.slice(2)}`);
    else if (arg !== "-q" && arg !== "--yes") rest.push(arg);
  }
  return rest;
}

function parseFlags(argv, known) {
  const [all, operands] = [{}, []];
  for (let arg = argv.shift(); arg !== undefined; arg = argv.shift()) {
    const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (arg === "--") operands.push(...argv.splice(0));
    else if (arg === "-" || !arg.startsWith("-")) operands.push(arg);
    else if (!known.includes(name)) throw new Failure(1, `unknown option '${arg}'`);
    else (all[name] ??= []).push(SWITCHES.has(name) || (value ?? argv.shift()));
  }
  const flags = Object.fromEntries(Object.entries(all).map(([name, values]) => [name, values.at(-1)]));
  return { flags, all, operand: operands[0] };
}

function send(method, path, body) {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Failure(2, "fetch failed"));
    const outgoing = request(`${server}/api${path}`, {
      method,
      headers: { authorization: globals.profile },
      agent: false,
    });
    outgoing.on("error", fail).end(body && JSON.stringify(body));
    outgoing.on("response", (response) => {
      const done = (chunks) => resolve([response.statusCode, response.headers, Buffer.concat(chunks).toString()]);
      response.toArray().then(done, fail);
    });
  });
}

function refusal(status, text) {
  const { code, message } = text.startsWith("{") ? JSON.parse(text) : {};
  if (status === 401)
    return new Failure(1, "Your Quire credentials are no longer valid. Run `quire login` to re-authenticate.");
  if (code === 469) return new Failure(2, `Quire quota exceeded (469): ${message} See https://quire.io/pricing.`);
  if (message) return new Failure(2, `Quire API error ${status}: ${message}`);
  const hints = {
    403: " (forbidden — missing Authorization header or insufficient OAuth scope)",
    404: " (not found — resource may have been deleted or the OID/ID is wrong). Try get_task_by_id.",
  };
  return new Failure(2, `Quire API error ${status}${hints[status] ?? ""}`);
}

async function api(method, path, body, isRetry = false) {
  const [status, headers, text] = await send(method, path, body);
  if (status < 300) return JSON.parse(text);
  if (status !== 429) throw refusal(status, text);
  const wait = Number(headers["retry-after"]);
  const spelled = [wait >= 60 && `${Math.floor(wait / 60)}m`, wait % 60 > 0 && `${wait % 60}s`]
    .filter(Boolean)
    .join(" ");
  if (isRetry) throw new Failure(2, `Quire API error 429 (rate limited — retry after ${spelled})`);
  if (!wait) throw new Failure(2, "Quire API rate limited; retry in 60s+ (precise wait time unavailable)");
  if (wait > 60) throw new Failure(2, `Quire API rate limited; retry in ${wait}s`);
  // The real one sleeps here.
  console.error(`Quire API rate limited; retrying in ${wait}s…`);
  return api(method, path, body, true);
}

function get(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return api("GET", given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path);
}

const oidOf = async (kind, id) => (OID.test(id) ? id : (await get(`/${kind}/id/${encodeURIComponent(id)}`)).oid);

function parseUrl(text) {
  const url = URL.parse(text);
  const [area, ...parts] = url?.pathname.split("/").filter(Boolean) ?? [];
  if (area === "u") return { kind: "user", path: `/user/id/${parts[0]}` };
  if (area === "c" && parts.length === 1) return { kind: "organization", path: `/organization/id/${parts[0]}` };
  const [project, number] = area === "c" ? parts.slice(1) : parts;
  if (!["c", "w"].includes(area) || !project) throw new Failure(3, `Not a recognized Quire URL: ${text}`);
  const [chat, doc] = [url.searchParams.get("chat"), url.searchParams.get("doc")];
  if (chat) return { kind: "chat", path: `/chat/id/${project}/${chat}` };
  if (doc) return { kind: "document", path: `/doc/id/${project}/${doc}` };
  return number
    ? { kind: "task", path: `/task/id/${project}/${number}` }
    : { kind: "project", path: `/project/id/${project}` };
}

async function taskOid(id) {
  if (OID.test(id)) return id;
  const link = /^https?:/.test(id) && parseUrl(id);
  if (link && link.kind !== "task") throw new Failure(3, `URL is not a Quire task: ${id}`);
  const [, project, number] = /^([^/]+)\/#?(\d+)$/.exec(id) ?? [];
  if (!link && !number) throw new Failure(3, `Cannot resolve task: ${id}`);
  return (await get(link ? link.path : `/task/id/${project}/${number}`)).oid;
}

const limitOf = ({ limit }) => (limit === undefined || limit === "no" ? limit : Number.parseInt(limit));

async function search(flags, query) {
  const scopes = { project: "search", org: "search-organization", folder: "search-folder" };
  const scope = Object.keys(scopes).find((name) => flags[name]);
  if (!scope) throw new Failure(3, "Specify one of --project, --org or --folder.");
  const oid = scope === "folder" ? flags.folder : await oidOf(scope === "org" ? "organization" : scope, flags[scope]);
  return get(`/task/${scopes[scope]}/${oid}`, { ...query, limit: limitOf(flags) });
}

async function mine({ flags }) {
  if (["project", "inbox", "org", "all-orgs"].filter((name) => flags[name]).length !== 1) {
    throw new Failure(3, "Specify exactly one of --project, --inbox, --org or --all-orgs.");
  }
  if (flags.project || flags.org) return search(flags, { mine: true });
  const found = [];
  for (const { oid } of flags.inbox ? [] : await get("/organization/list")) {
    found.push(...(await search({ ...flags, org: oid }, { mine: true })));
  }
  if (flags["skip-inbox"]) return found;
  const inbox = await get("/task/search/-", { limit: limitOf(flags) });
  return flags.inbox ? inbox : [...found, ...inbox];
}

function recurrenceOf(flags) {
  const [freq, interval, weekdays, until] = RECURRENCE.split(" ").map((name) => flags[name]);
  if (!(freq || interval || weekdays || until)) return undefined;
  if (!freq || !interval) throw new Failure(3, "Recurrence needs both --recurrence-freq and --recurrence-interval.");
  const days = weekdays?.split(",").map(Number);
  return { freq, interval: Number(interval), byweekday: days?.length === 1 ? days[0] : days, until };
}

function contentOf(flags) {
  const { name, description, priority, due, start } = flags;
  return { name, description, priority, due, start, recurrence: recurrenceOf(flags) };
}

async function create({ flags, all, operand }) {
  if (flags.name === undefined) throw new Failure(1, "required option '--name <name>' not specified");
  if (flags.parent && flags.sibling) throw new Failure(3, "Cannot combine --parent and --sibling.");
  const anchor = flags.parent ?? flags.sibling;
  const target = anchor ? await taskOid(anchor) : await oidOf("project", operand);
  const position = flags.sibling ? `?position=${flags.position}` : "";
  return api("POST", `/task/${target}${position}`, { ...contentOf(flags), assignees: all.assignee, tags: all.tag });
}

const put = async (task, body) => api("PUT", `/task/${await taskOid(task)}`, body);

function update({ flags, all, operand }) {
  const status = flags.status && Number(flags.status);
  if (status !== undefined && !(Number.isInteger(status) && status >= 0 && status <= 100)) {
    throw new Failure(3, `--status must be an integer 0-100; got "${flags.status}"`);
  }
  const lists = ["add", "remove"].flatMap((verb) =>
    ["Tag", "Assignee", "Successor"].map((noun) => [`${verb}${noun}s`, all[`${verb}-${noun.toLowerCase()}`]]),
  );
  const custom = (all["custom-field"] ?? []).map((pair) => pair.split(/=(.*)/s, 2));
  return put(operand, { ...contentOf(flags), status, ...Object.fromEntries([...lists, ...custom]) });
}

function dates({ flags: { start, due }, operand }) {
  if (!start && !due) throw new Failure(3, "Pass --start or --due.");
  return put(operand, { start: start === "null" ? null : start, due: due === "null" ? null : due });
}

async function comment({ flags: { text }, operand }) {
  const file = text.startsWith("@") && statSync(text.slice(1)) && text.slice(1);
  const description = text === "-" || file ? readFileSync(file || 0, "utf8") : text;
  return api("POST", `/comment/${await taskOid(operand)}`, { description });
}

const inProject =
  (path) =>
  async ({ operand }) =>
    get(`${path}/${await oidOf("project", operand)}`);
const ofTask =
  (path) =>
  async ({ operand }) =>
    get(`${path}/${await taskOid(operand)}`);
const page = (oid, flags) => get(`/task/list/${oid}`, { limit: limitOf(flags), cursor: flags.cursor });
const CONTENT = `name description priority due start ${RECURRENCE}`;
const LISTS = "add-tag remove-tag add-assignee remove-assignee add-successor remove-successor custom-field";

/** Each command's flags and action. */
const COMMANDS = {
  whoami: ["", async () => ({ ...(await get("/user/id/me")), organizations: await get("/organization/list") })],
  mine: ["project inbox org all-orgs skip-inbox limit", mine],
  resolve: ["", async ({ operand }) => ({ kind: parseUrl(operand).kind, resource: await get(parseUrl(operand).path) })],
  "task list": ["limit cursor", async ({ flags, operand }) => page(await oidOf("project", operand), flags)],
  "task subtasks": ["limit cursor", async ({ flags, operand }) => page(await taskOid(operand), flags)],
  "task tree": [
    "depth",
    async ({ flags, operand }) => get(`/task/list/${await taskOid(operand)}`, { depth: flags.depth ?? 3 }),
  ],
  "task get": ["", ofTask("/task")],
  "task search": [
    "project org folder mine assignee tag status priority limit",
    ({ flags, operand }) => {
      const { mine, assignee, tag, status, priority } = flags;
      return search(flags, { text: operand, mine, assignee, tag, status, priority });
    },
  ],
  "task create": [`${CONTENT} assignee tag parent sibling position`, create],
  "task update": [`${CONTENT} status ${LISTS}`, update],
  "task dates": ["start due", dates],
  "task complete": ["", ({ operand }) => put(operand, { status: 100 })],
  "task uncomplete": ["", ({ operand }) => put(operand, { status: 0 })],
  "comment add": ["text", comment],
  "comment list": ["", ofTask("/comment/list")],
  "project list": [
    "org",
    async ({ flags: { org } }) => get(`/project/list${org ? `/${await oidOf("organization", org)}` : ""}`),
  ],
  "project get": ["", inProject("/project")],
  "project members": ["", inProject("/user/list/project")],
  "status list": ["", inProject("/status/list")],
  "tag list": ["", inProject("/tag/list")],
};

async function main(argv) {
  const args = takeGlobals(argv);
  if (!args) return "0.1.7";
  console.error(`warning: using non-default API server ${server} (set via QUIRE_API_SERVER)`);
  const name = args.splice(0, Object.hasOwn(COMMANDS, args[0]) ? 1 : 2).join(" ");
  if (!Object.hasOwn(COMMANDS, name)) throw new Failure(1, `unknown command '${name}'`);
  const [known, action] = COMMANDS[name];
  const parsed = parseFlags(args, known.split(" "));
  if (parsed.operand === undefined && !["whoami", "mine", "project list"].includes(name)) {
    throw new Failure(1, "missing required argument 'id'");
  }
  if (!["default", "work"].includes(globals.profile)) throw new Failure(1, "Not logged in. Run `quire login`.");
  const answer = await action(parsed);
  return globals.json ? JSON.stringify(answer) : "A table for people to read";
}

appendFileSync(log, `${JSON.stringify({ argv: process.argv.slice(2), variables: Object.keys(process.env) })}\n`);
try {
  process.stdout.write(`${await main(process.argv.slice(2))}\n`);
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = error.exitCode ?? 2;
}
