import { setUp, type SetUpOptions } from "../support/fixture.ts";
import type { CallOptions } from "../support/harness.ts";
import { kit } from "./kit.ts";

export const ADD = "kungfu_add_instruments";
export const LIST = "kungfu_list_buckets";
export const GET = "kungfu_get_bucket";
export const BANKS = { bucket_id: "b-17", name: "银行" };
export const WATCH = { bucket_id: "b-22", name: "观察" };
export const ENGLISH = { settings: { language: "en" } };
export const UNATTENDED = { config: { autoApprove: ["kungfu_*"] } };

/** `add` goes to the bucket that starts empty. */
export async function begin(options?: SetUpOptions) {
  const { world, errands } = await setUp(kit, options);
  const add = (instruments: unknown, how?: CallOptions) => errands.call(ADD, { bucket_id: "b-22", instruments }, how);
  return { world, errands, add };
}
