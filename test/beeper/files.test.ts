import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { MEGABYTE } from "../../plugins/core/index.ts";
import { CHATS, ME, TOKEN } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_AFTER, LOST_BEFORE } from "./support.ts";

const bob = { chatID: CHATS.bob };
const PICTURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0xff, 0x0d, 0x0a]);

describe("receiving", () => {
  async function arrange() {
    const { world, errands } = await setUp(kit);
    const save = (...attachments: object[]) =>
      errands.call("beeper_get_attachment", { ...bob, messageID: world.addMessage(CHATS.bob, { attachments }).id });
    return { world, errands, save };
  }

  test("files are saved byte for byte under safe names, and none is overwritten", async () => {
    const { world, errands, save } = await arrange();
    const { details } = await save(
      world.addFile("../../AGENTS.md", PICTURE),
      world.addFile("../../AGENTS.md", "second"),
      world.addFile(undefined, "sound", { isVoiceNote: true, mimeType: "audio/ogg; codecs=opus" }),
    );
    expect(details.files.map(({ path }) => relative(errands.workspace, path))).toEqual([
      "beeper-files/_.._AGENTS.md",
      "beeper-files/_.._AGENTS (2).md",
      "beeper-files/voice note.ogg",
    ]);
    expect(readFileSync(details.files[0].path)).toEqual(PICTURE);
  });

  test("one that has expired or is too large is named, and is not asked for again", async () => {
    const { world, save } = await arrange();
    const { details, text } = await save(
      { id: "mxc://beeper.local/gone", fileName: "old.jpg" },
      world.addFile("film.mp4", "x", { fileSize: 101 * MEGABYTE }),
      world.addFile("note.txt", "hello"),
    );
    expect(details).toMatchObject({ partial: true, files: [{ bytes: 5 }] });
    expect(text).toMatch(/"old.jpg" was not saved.*no longer has it.*\n"film.mp4".*limit is 100 MB/);
    expect(world.server.requests.filter(({ path }) => path.endsWith("/serve"))).toHaveLength(2);
  });

  test("a download that breaks off leaves no file, and a message without one says so", async () => {
    const { world, errands, save } = await arrange();
    const stream = (response) => void response.write("half", () => response.destroy());
    world.server.inject({ on: ({ path }) => path.endsWith("/serve"), answer: { stream } });
    expect((await save(world.addFile("a.pdf", "whole"))).details.status).toBe("failed");
    expect(readdirSync(errands.workspace, { recursive: true }).filter((name) => name.includes("a.pdf"))).toEqual([]);
    expect((await save()).text).toContain("has no file");
  });

  test("a file that is served shorter than its message says is not saved", async () => {
    const { world, errands, save } = await arrange();
    expect((await save(world.addFile("a.pdf", "", { fileSize: 5000 }))).text).toContain("served 0 of its 5000 bytes");
    expect(readdirSync(join(errands.workspace, "beeper-files"))).toEqual([]);
  });

  test("a file's address is never shown or stored", async () => {
    const { world, errands } = await arrange();
    world.addMessage(CHATS.bob, { attachments: [world.addFile("a.pdf", "x")] });
    const { details } = await errands.call("beeper_list_messages", { ...bob, format: "json" });
    expect([JSON.stringify(details).includes("mxc:"), errands.storedBytes().includes("mxc:")]).toEqual([false, false]);
  });
});

describe("sending", () => {
  async function arrange() {
    const { world, errands } = await setUp(kit);
    const path = join(errands.workspace, "boat.png");
    writeFileSync(path, PICTURE);
    const send = (args = {}, how = {}) =>
      errands.call("beeper_send_message", { ...bob, file: "boat.png", ...args }, how);
    return { world, errands, path, send };
  }
  const isSend = ({ path, method }) => method === "POST" && path.endsWith("/messages");

  test("the prompt shows name, type and size, and those bytes arrive", async () => {
    const { world, send } = await arrange();
    const { prompt, details } = await send();
    expect(prompt?.description).toContain("\nFile (image/png, 8 bytes): “boat.png”");
    expect(details.delivery).toBe("sent");
    const [{ id, type }] = world.messagesIn(CHATS.bob).at(-1).attachments;
    expect([type, world.assets.get(id)]).toEqual(["img", PICTURE]);
  });

  test("a file goes with its real type", async () => {
    const { world, errands, send } = await arrange();
    const types = { zip: "application/zip", vcf: "text/x-vcard", ics: "text/calendar", OPUS: "audio/ogg" };
    for (const ending of Object.keys(types)) {
      writeFileSync(join(errands.workspace, `a.${ending}`), ending);
      await send({ file: `a.${ending}` });
    }
    expect(world.changes.map(({ body }) => body.attachment.mimeType)).toEqual(Object.values(types));
  });

  test("a file that changed after approval is not even uploaded", async () => {
    const { world, path, send } = await arrange();
    const { details } = await send({}, { meanwhile: () => writeFileSync(path, "other") });
    expect([details.error.code, world.server.writes()]).toEqual(["file_changed", []]);
  });

  test("a file outside the workspace, or with a key in it, is refused before the prompt", async () => {
    const { errands, send } = await arrange();
    writeFileSync(join(errands.folder, "private.txt"), "x");
    symlinkSync(join(errands.folder, "private.txt"), join(errands.workspace, "link.txt"));
    writeFileSync(join(errands.workspace, "env.txt"), `TOKEN=${TOKEN}`);
    // The file is searched in slices, and this key lies across two.
    writeFileSync(join(errands.workspace, "big.txt"), "x".repeat(MEGABYTE / 2 - 10) + TOKEN, "utf16le");
    const refusals = {
      "../private.txt": /allowedPaths/,
      "link.txt": /allowedPaths/,
      "env.txt": /apiKey/,
      "big.txt": /apiKey/,
    };
    for (const [file, problem] of Object.entries(refusals)) {
      expect(await send({ file })).toMatchObject({ prompt: undefined, text: expect.stringMatching(problem) });
    }
  });

  test("what the network does not take is said before the prompt, unless it goes as a plain file", async () => {
    const { world, send } = await arrange();
    const sendWith = (attachments: object) => {
      world.chat(CHATS.bob).capabilities = { attachments };
      return send({ text: "Our boat" });
    };
    const images = (rules: object) => ({ "m.image": { mimeTypes: { "image/*": 2 }, ...rules } });
    expect((await sendWith({ "m.image": { mimeTypes: { "image/jpeg": 2 } } })).text).toContain(
      "no file of type image/png",
    );
    expect((await sendWith(images({ maxSize: 4 }))).text).toContain("at most 4 bytes");
    expect((await sendWith(images({ caption: -1 }))).text).toContain("takes no text");
    expect((await sendWith(images({ maxCaptionLength: 3 }))).text).toContain("3 characters a caption");
    expect(world.server.writes()).toEqual([]);
    await sendWith({ ...images({ maxSize: 4 }), "m.file": { mimeTypes: { "*/*": 2 } } });
    expect(world.changes).toMatchObject([{ body: { text: "Our boat", attachment: { type: "file" } } }]);
  });

  test("an upload that fails leaves nothing in doubt, and one whose answer is lost is made again", async () => {
    const { world, errands, send } = await arrange();
    world.uploadError = "Disk full";
    expect((await send()).text).toMatch(/Disk full.*Nothing was changed/);
    expect(errands.journal()[0].status).toBe("failed");
    world.uploadError = undefined;
    world.server.inject(LOST_AFTER);
    expect([(await send()).details.status, world.changes.length]).toEqual(["completed", 1]);
  });

  test("after a lost reply that file is proof, and another is not", async () => {
    const { world, send } = await arrange();
    const before = () => world.addMessage(CHATS.bob, { from: ME, attachments: [world.addFile("cat.png", "purr")] });
    world.server.inject({ ...LOST_BEFORE, on: isSend, before });
    expect((await send()).details.status).toBe("unknown");
    world.server.inject({ ...LOST_AFTER, on: isSend });
    expect((await send()).text).toContain("answer was lost");
  });
});
