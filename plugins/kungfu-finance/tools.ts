import { Type } from "@sinclair/typebox";
import { formatParameter, toolsFor } from "../core/index.ts";
import { listBuckets } from "./client.ts";
import { bucketList, TOOL_FOR_ACTION } from "./format/replies.ts";
import { wordingFor } from "./format/wording.ts";
import { MOST_INSTRUMENTS } from "./resolve/mentions.ts";
import type { Settings } from "./settings.ts";
import { performAddition, planAddition, settleAddition } from "./writes/add.ts";

const { readTool, writeTool } = toolsFor<Settings>();

export const tools = [
  readTool({
    name: TOOL_FOR_ACTION.list,
    description: "List the person's Kungfu Finance buckets (票池, watchlists of China A-shares), with their ids.",
    parameters: Type.Object({ format: formatParameter }),
    untrusted: true,
    run: async ({ format }, context) => bucketList(await listBuckets(context), format, wordingFor(context)),
  }),

  writeTool({
    name: TOOL_FOR_ACTION.add,
    description:
      "Add China A-shares (股票) to a Kungfu Finance bucket (票池). Skips unknown shares and duplicates, and asks " +
      "for whatever is missing.",
    parameters: Type.Object({
      bucket_id: Type.Optional(Type.String({ maxLength: 200 })),
      bucket_name: Type.Optional(Type.String({ maxLength: 200, description: "The whole name, in place of bucket_id" })),
      instruments: Type.Optional(
        Type.Array(Type.String(), {
          description: `Names or codes as typed (贵州茅台, 600519.SH), up to ${MOST_INSTRUMENTS}. An entry may be a pasted list`,
        }),
      ),
    }),
    untrusted: true,
    howToCheck: "The person can open the bucket in Kungfu to see which shares it holds.",
    plan: planAddition,
    perform: performAddition,
    settle: settleAddition,
  }),
];
