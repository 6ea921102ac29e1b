import { join } from "node:path";
import { writePackage } from "../../scripts/package.ts";
import { type Errand, type Kit, startWorlds } from "../support/kit.ts";
import { type Gateway, startGateway } from "./gateway.ts";
import { createHome, type Home } from "./home.ts";

/** What a service's `gateway.ts` is given: the running gateway, its own stand-in, and all of them. */
export type OnStage<State> = () => { gateway: Gateway; world: State; worlds: Map<string, any> };

/** How a model is given its tools. The host marks no model at a custom address for Code Mode, so that is set here. */
export const MODES = {
  "Code Mode": { profile: "full", codeMode: true },
  "Tool Search": { profile: "full" },
  "direct calls": { profile: "full", toolSearch: false },
};

/** The services, each with a fresh stand-in, compiled into a plugin and loaded by a real gateway in Code Mode. */
export async function startStage(kits: Kit[], adjust: (config: any, env: any, home: Home) => unknown = () => {}) {
  const home = createHome();
  const { worlds, sections, stop } = await startWorlds(kits, home.folder);
  const clear = () => stop().then(home.remove);
  try {
    const plugin = join(home.folder, "plugin");
    const services = kits.map(({ service }) => service);
    await writePackage({ id: "errands", name: "Errands", description: "Errands on stand-ins", services }, plugin);
    const entries = { errands: { enabled: true, config: { timeZone: "UTC", ...sections } } };
    const config = {
      tools: { ...MODES["Code Mode"] },
      plugins: { allow: ["errands"], load: { paths: [plugin] }, entries },
    };
    await adjust(config, home.env, home);
    const stage = {
      gateway: await startGateway(home, config),
      worlds,
      sections,
      /** Kills the gateway and starts it again, with a model that knows these errands. */
      async restart(errands: Errand[]) {
        await stage.gateway.stop();
        stage.gateway = await startGateway(home, config, errands);
      },
      stop: () => stage.gateway.stop().then(clear),
    };
    return stage;
  } catch (error) {
    await clear();
    throw error;
  }
}
