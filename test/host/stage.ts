import { join } from "node:path";
import { writePackage } from "../../scripts/package.ts";
import { type Kit, startWorlds } from "../support/kit.ts";
import { type Gateway, startGateway } from "./gateway.ts";
import { createHome } from "./home.ts";

/** What a service's `gateway.ts` is given: the running gateway, its own stand-in, and all of them. */
export type OnStage<State> = () => { gateway: Gateway; world: State; worlds: Map<string, any> };

/** The services, each with a fresh stand-in, compiled into a plugin and loaded by a real gateway. */
export async function startStage(kits: Kit[], adjust: (config: any, env: any) => void = () => {}) {
  const home = createHome();
  const { worlds, sections, stop } = await startWorlds(kits, home.folder);
  const clear = () => stop().then(home.remove);
  try {
    const plugin = join(home.folder, "plugin");
    const services = kits.map(({ service }) => service);
    await writePackage({ id: "errands", name: "Errands", description: "Errands on stand-ins", services }, plugin);
    const entries = { errands: { enabled: true, config: { timeZone: "UTC", ...sections } } };
    const config = { plugins: { allow: ["errands"], load: { paths: [plugin] }, entries } };
    adjust(config, home.env);
    const gateway = await startGateway(home, config);
    return { gateway, worlds, stop: () => gateway.stop().then(clear) };
  } catch (error) {
    await clear();
    throw error;
  }
}
