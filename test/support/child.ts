// One approved call in a process that a test can kill. See `spawnCall` in the harness.
import { json } from "node:stream/consumers";
import { createHarness } from "./harness.ts";
import { loadService } from "./kit.ts";

const { ids, tool, args, diesAfter, ...options } = (await json(process.stdin)) as any;
const services = await Promise.all(ids.map(loadService));
const errands = createHarness({ services, ...options });
const { journal } = errands.installation;
const begin = journal.begin.bind(journal);
let begun = 0;
journal.begin = (...intent) => (begun++ === diesAfter && process.kill(process.pid, "SIGKILL"), begin(...intent));
await errands.call(tool, args);
