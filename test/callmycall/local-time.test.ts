import { getCountries } from "libphonenumber-js/max";
import { expect, test } from "vitest";
import { timeZonesOf } from "../../plugins/callmycall/resolve/local-time.ts";
import { booking } from "./kit.ts";
import { setUpAtNoon } from "./support.ts";

const unattended = { config: { autoApprove: ["*"] } };

test.for([
  ["+46701234567", "Mon 13:00", false],
  ["+91 1123456789", "Mon 17:30", false],
  ["+86 138 0013 8000", "Mon 20:00", false],
  ["+34 912 345 678", "Mon 13:00", false],
  ["+34 922 123 456", "Mon 12:00", false],
  ["+64 9 379 1234", "Tue 01:00 to Tue 01:45", true],
  ["+1 202 555 0123", "Mon 07:00", false],
  ["+1 415 555 0123", "Mon 04:00", true],
  ["+1 850 555 0123", "Mon 06:00 to Mon 07:00", true],
  ["+1 800 555 0123", "Mon 04:00 to Mon 07:00", true],
  ["+1 808 555 0123", "Mon 02:00", true],
] as const)("at noon UTC it is, for %s, %s (night: %s)", async ([phone_number, time, isNight]) => {
  const { world, errands } = await setUpAtNoon();
  const { prompt } = await errands.call("callmycall_start_call", { ...booking, phone_number }, { approval: "deny" });
  expect(prompt?.description).toContain(`, where it is ${time}\n`);
  expect(prompt?.description.includes("night where")).toBe(isNight);
  expect(world.calls).toEqual([]);
});

test("every country has a zone", () => {
  expect(getCountries().filter((country) => timeZonesOf("", country).length === 0)).toEqual([]);
});

test.for([
  ["callmycall_start_call", { ...booking, phone_number: "+1 808 555 0123" }],
  ["callmycall_start_call", { ...booking, transfer_number: "+1 808 555 0123" }],
  ["callmycall_start_call", { ...booking, userPhone: "+1 808 555 0123" }],
  ["callmycall_verify_caller_id", { phone_number: "+1 808 555 0123" }],
  ["callmycall_call_until_answered", { ...booking, phone_number: "+81 3 1234 5678", interval_seconds: 1800 }],
] as const)("under autoApprove, %s rings nobody at night (%#)", async ([tool, args]) => {
  const { world, errands } = await setUpAtNoon(unattended);
  const { details, text } = await errands.call(tool, args, { approval: "no-hook" });
  expect([details.reason, text]).toEqual(["approval_required", expect.stringContaining("night")]);
  expect(world.server.writes()).toEqual([]);
});

test("a plan says what time it will be there, and a span is no time for a call", async () => {
  const { errands } = await setUpAtNoon();
  const plan = (when: string) =>
    errands.call("callmycall_plan_call", { ...booking, phone_number: "+81 3 1234 5678", when });
  expect((await plan("Friday 18:00")).text).toContain("Fri 2027-03-05 18:00 (UTC). That is Sat 03:00 there.");
  for (const when of ["next month", "next week", "下个月"])
    expect((await plan(when)).details.missing).toEqual(["when"]);
});
