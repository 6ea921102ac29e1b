import { setUp, type SetUpOptions } from "../support/fixture.ts";
import { kit } from "./kit.ts";

/** It is day in Europe, so that no call there needs a person for its hour. A spawned call keeps the real clock. */
export async function setUpAtNoon(options?: SetUpOptions) {
  const scene = await setUp(kit, options);
  scene.errands.clock.set("2027-03-01T12:00:00Z");
  return scene;
}
