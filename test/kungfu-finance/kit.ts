import { kungfu } from "../../plugins/kungfu-finance/index.ts";
import { startKungfu } from "../stand-ins/kungfu-finance.ts";
import type { Kit } from "../support/kit.ts";

export const kit: Kit<Awaited<ReturnType<typeof startKungfu>>> = {
  service: kungfu,
  start: startKungfu,
  errands: [
    {
      request: "把招商银行、sh600519 和 000001 加到我的“银行”票池。(Add three shares to my Banks bucket.)",
      steps: [
        {
          tool: "kungfu_add_instruments",
          args: { bucket_name: "银行", instruments: ["招商银行、sh600519", "000001"] },
        },
      ],
    },
  ],
  reads: {
    kungfu_list_buckets: { args: () => ({}) },
  },
  writes: {
    kungfu_add_instruments: {
      args: () => ({ bucket_id: "b-22", instruments: ["贵州茅台"] }),
      effects: (world) => world.held("b-22").length,
    },
  },
};
