import { afterAll, beforeAll, describe } from "vitest";
import { loadKits } from "../support/kit.ts";
import { MODES, startStage } from "./stage.ts";

// One gateway serves every service, since starting one is slow. Each has its tests in `test/<service>/gateway.ts`.
const kits = await loadKits();
let stage: Awaited<ReturnType<typeof startStage>>;

beforeAll(async () => {
  stage = await startStage(kits, (config) => (config.tools = MODES["Tool Search"]));
});
afterAll(() => stage?.stop());

for (const { service } of kits) {
  const { gatewayTests } = await import(`../${service.id}/gateway.ts`);
  describe(`${service.title} in a real gateway`, () => {
    gatewayTests(() => ({ ...stage, world: stage.worlds.get(service.id) }));
  });
}
