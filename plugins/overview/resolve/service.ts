import { chooseByName, type Service } from "../../core/index.ts";
import type { OverviewContext } from "../settings.ts";

/** The journal also holds writes of those that have since been switched off. */
export async function resolveService(typed: string, context: OverviewContext): Promise<Pick<Service, "id" | "title">> {
  const titles = new Map(context.journal.services().map((id) => [id, id]));
  for (const { service } of context.peers()) titles.set(service.id, service.title);
  const [id, title] = chooseByName(typed, [...titles], {
    argument: "service",
    noun: "service",
    accept: "part",
    names: (names) => names,
    option: ([value, label]) => ({ value, label }),
  });
  return { id, title };
}
