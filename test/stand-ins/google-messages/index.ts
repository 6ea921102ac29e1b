import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createArchive, type SampleArchive } from "./archive.ts";
import { argumentsOf, serveCommands, type Switches } from "./commands.ts";

const DAY = 86_400_000;
const PROGRAM = readFileSync(join(import.meta.dirname, "gmcli.sh"), "utf8");

export const ALICE = { id: "17", name: "Alice Nguyen", number: "+12025550123" };
export const BOB = { id: "18", name: "Bob Okafor", number: "+12025550145" };
const MOM = { id: "19", name: "Linda Owner", number: "+12025550167", alias: "Mom" };
const WEI = { id: "20", name: "李伟", number: "+8613800138000" };
const AIRLINE = { id: "21", name: "", number: "26266" };

/** A time of day in UTC, some days before today. */
export function daysAgo(days: number, time: string) {
  return Date.parse(`${new Date(Date.now() - days * DAY).toISOString().slice(0, 10)}T${time}:00Z`);
}

function addSamples(archive: SampleArchive) {
  for (const contact of [ALICE, BOB, MOM, WEI]) archive.addContact(contact);
  archive.addChat({ id: "41", members: [ALICE], unread: true, lastAt: daysAgo(1, "18:30") });
  archive.addChat({ id: "42", members: [BOB], lastAt: daysAgo(2, "09:20") });
  archive.addChat({ id: "43", members: [MOM], pinned: true, lastAt: daysAgo(3, "20:05") });
  archive.addChat({ id: "44", members: [ALICE, BOB], name: "Hiking crew", lastAt: daysAgo(4, "08:15") });
  archive.addChat({ id: "45", members: [WEI], lastAt: daysAgo(5, "11:02") });
  archive.addChat({ id: "46", members: [AIRLINE], lastAt: daysAgo(6, "07:00") });
  archive.addMessages([
    { chat: "41", at: daysAgo(1, "18:12"), body: "Are you in town this week?" },
    { chat: "41", at: daysAgo(1, "18:25"), from: ALICE.id, body: "Yes, back since Monday" },
    { chat: "41", at: daysAgo(1, "18:30"), from: ALICE.id, body: "Dinner at 7 on Friday?" },
    { chat: "42", at: daysAgo(2, "09:14"), from: BOB.id, body: "Don't forget the claim number: POL-358" },
    { chat: "42", at: daysAgo(2, "09:16"), body: "OK, I will call them at 5:30", reactions: ["👍"] },
    { chat: "42", at: daysAgo(2, "09:20"), body: "Also, about the van", status: 3 },
    { chat: "43", at: daysAgo(3, "20:01"), from: MOM.id, mimeType: "image/jpeg" },
    { chat: "43", at: daysAgo(3, "20:05"), body: "The garden is lovely 🌻" },
    { chat: "44", at: daysAgo(4, "08:00"), from: BOB.id, body: "Bob Okafor named the group Hiking crew", status: 210 },
    { chat: "44", at: daysAgo(4, "08:10"), from: BOB.id, body: "Trailhead at 9, pizza after" },
    { chat: "44", at: daysAgo(4, "08:15"), from: ALICE.id, body: "I can drive" },
    { chat: "45", at: daysAgo(5, "11:02"), from: WEI.id, body: "明天一起吃晚饭吗？" },
    { chat: "46", at: daysAgo(6, "07:00"), from: AIRLINE.id, body: "Your flight confirmation is QX7R2M" },
  ]);
}

export type GoogleMessagesWorld = Awaited<ReturnType<typeof startGoogleMessages>>;

/** An archive that a sync has just filled, and a `gmcli` that reads it. Add to it with `addContact` and the like. */
export async function startGoogleMessages(folder: string, { schema = 4, samples = true } = {}) {
  const archive = createArchive(join(folder, "store"), schema);
  if (samples) addSamples(archive);
  archive.markSynced(Date.now());
  const switches: Switches = {
    nullLists: false,
    wrapsResults: false,
    knowsDoubleDash: true,
    driverPrefix: "SQL logic error: ",
    healthStatus: "recently_verified",
  };
  const server = await serveCommands(archive, switches);
  const command = join(folder, "gmcli");
  writeFileSync(command, `#!/bin/bash\nGMCLI_STAND_IN_PORT=${new URL(server.url).port}\n${PROGRAM}`, { mode: 0o755 });
  return {
    ...archive,
    switches,
    server,
    settings: { store: archive.store, command },
    /** The arguments of each run of gmcli. */
    runs: (): string[][] => server.requests.map(argumentsOf),
    async stop() {
      await server.stop();
      archive.close();
    },
  };
}
