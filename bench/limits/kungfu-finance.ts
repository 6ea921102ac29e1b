import { manyShares, type startKungfu } from "../../test/stand-ins/kungfu-finance.ts";
import type { Loads } from "../limits.ts";

const FIGURES = Array.from({ length: 24 }, () => "1234.50").join(",");

export const loads: Loads<Awaited<ReturnType<typeof startKungfu>>> = {
  kungfu_list_buckets: {
    limit: "1,000 buckets",
    prepare(share, world) {
      world.buckets = Array.from({ length: 1000 * share }, (_, n) => ({
        bucket_id: `b-${n}`,
        name: `票池${n}`,
        entries: [],
      }));
      return {};
    },
  },
  kungfu_get_bucket: {
    limit: "a page of 300 shares out of 5,000",
    prepare(share, world) {
      world.market = manyShares(5000 * share);
      world.held("b-22").push(...world.market);
      return { bucket_id: "b-22", limit: 300 * share };
    },
  },
  kungfu_add_instruments: {
    limit: "a table of 500 rows and 100,000 characters",
    prepare(share, world) {
      world.market = manyShares(500 * share);
      const rows = world.market.map((each) => `${each.instrument_id},${each.instrument_name},${FIGURES}`.slice(0, 199));
      return { bucket_id: "b-22", instruments: [rows.join("\n")] };
    },
  },
};
