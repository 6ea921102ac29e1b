import { kit } from "../../test/quire/kit.ts";
import { inDays, INES, MARA, THEO } from "../../test/stand-ins/quire/workspace.ts";
import type { Figure } from "../figure.ts";
import { rawTokens, replyTokens, withWorld } from "../support.ts";

const COUNT = 50;
const VERBS = ["Order", "Sand and prime", "Get a quote for", "Inspect", "Replace"];
const THINGS = ["the rudder stock", "the cabin windows", "bronze keel bolts", "the bilge pump wiring", "the mast step"];
const PEOPLE = [[MARA], [THEO], [MARA, INES], [], [INES]];

export function measure(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    world.tasks.length = 0;
    for (let index = 0; index < COUNT; index += 1) {
      world.addTask(world.shed, `${VERBS[index % 5]} ${THINGS[Math.floor(index / 5) % 5]}`, {
        description: index % 3 === 0 ? "Ask the yard first, and keep the receipt for the insurer." : "",
        status: [0, 0, 10, 50, 100][index % 5],
        priority: (index % 4) - 1,
        due: index % 3 === 2 ? undefined : inDays(index - 5),
        assignees: PEOPLE[(index * 2) % 5],
        tags: index % 2 === 0 ? ["Supplies"] : [],
      });
    }
    const reply = await errands.call("quire_list_project_tasks", { project: world.shed.id });
    if (reply.details.count !== COUNT) throw new Error(`Expected ${COUNT} tasks: ${reply.text}`);
    const raw = await (await fetch(`${world.server.url}/api/task/list/${world.shed.oid}`)).json();
    return [
      {
        name: `Tokens that the model reads for ${COUNT} Quire tasks`,
        unit: "tokens",
        value: replyTokens(reply),
        baseline: { name: "Quire's raw JSON", value: rawTokens(raw) },
        atMost: { ratio: 0.25 },
      },
    ];
  });
}
