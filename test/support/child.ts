// One approved call in a process that a test can kill. See `spawnCall` in the harness.
import { json } from "node:stream/consumers";
import { createHarness } from "./harness.ts";
import { loadService } from "./kit.ts";

const { ids, tool, args, ...options } = (await json(process.stdin)) as any;
const services = await Promise.all(ids.map(loadService));
await createHarness({ services, ...options }).call(tool, args);
