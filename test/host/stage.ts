import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { overview } from "../../plugins/overview/index.ts";
import { writePackage } from "../../scripts/package.ts";
import type { Kit, World } from "../support/kit.ts";
import { type Gateway, startGateway } from "./gateway.ts";
import { createHome, ROOT } from "./home.ts";

/** What a service's `gateway.ts` is given: the running gateway, and its own stand-in. */
export type OnStage<State> = () => { gateway: Gateway; world: State };

/** The services, each with a fresh stand-in, compiled into a plugin and loaded by a real gateway. */
export async function startStage(kits: Kit[], adjust: (config: any, env: any) => void = () => {}) {
  const home = createHome();
  const worlds = new Map<string, World>();
  const clear = async () => {
    await Promise.all([...worlds.values()].map((world) => world.stop()));
    home.remove();
  };
  try {
    const settings: Record<string, unknown> = { timeZone: "UTC" };
    for (const kit of kits) {
      const folder = join(home.folder, "worlds", kit.service.id);
      mkdirSync(folder, { recursive: true });
      const world = await kit.start(folder);
      worlds.set(kit.service.id, world);
      settings[kit.service.section] = { ...world.settings };
    }
    const plugin = join(home.folder, "plugin");
    const services = [...kits.map(({ service }) => service), overview];
    await writePackage({ id: "errands", name: "Errands", description: "Errands on stand-ins", services }, plugin);
    // An install would fetch the dependencies; here they are borrowed from the checkout.
    symlinkSync(join(ROOT, "node_modules"), join(home.folder, "node_modules"));
    const entries = { errands: { enabled: true, config: settings } };
    const config = { plugins: { allow: ["errands"], load: { paths: [plugin] }, entries } };
    adjust(config, home.env);
    const gateway = await startGateway(home, config);
    return { gateway, worlds, stop: () => gateway.stop().then(clear) };
  } catch (error) {
    await clear();
    throw error;
  }
}
