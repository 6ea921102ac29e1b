// One search of an archive, as the first call that a process serves. `measures/google-messages.ts` starts it.
import { systemClock } from "../plugins/core/time/clock.ts";
import { googleMessages } from "../plugins/google-messages/index.ts";
import { createHarness, type TestClock } from "../test/support/harness.ts";
import { withFolder } from "./support.ts";
import { watch } from "./watch.ts";

const { settings, args } = JSON.parse(process.argv[2] ?? "");

await withFolder(async (folder) => {
  const config = { googleMessages: settings };
  const errands = createHarness({ services: [googleMessages], config, folder, clock: systemClock as TestClock });
  const watched = await watch(async () => (await errands.call("gmessages_search", args)).details.count);
  errands.close();
  process.send?.(watched);
});
