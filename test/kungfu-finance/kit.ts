import { kungfu } from "../../plugins/kungfu-finance/index.ts";
import { manyShares, startKungfu } from "../stand-ins/kungfu-finance.ts";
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
    kungfu_get_bucket: { args: () => ({ bucket_name: "银行" }) },
  },
  writes: {
    kungfu_add_instruments: {
      args: () => ({ bucket_id: "b-22", instruments: ["贵州茅台", "五粮液"] }),
      effects: (world) => world.held("b-22").filter(({ instrument_id }) => instrument_id === "600519").length,
      retries: {
        reworded: () => ({ bucket_name: "观察", instruments: ["000858.SZ, sh600519"] }),
        partial: () => ({ bucket_id: "b-22", instruments: ["600519"] }),
      },
      fullest: [
        () => ({ bucket_id: "b-22", instruments: ["贵州茅台", "000858", "不存在"] }),
        (world) => {
          world.market = manyShares(200);
          const rows = world.market.map(({ instrument_id, instrument_name }) => `${instrument_id},${instrument_name}`);
          return { bucket_name: "观察", instruments: [rows.join("\n")] };
        },
      ],
    },
  },
};
