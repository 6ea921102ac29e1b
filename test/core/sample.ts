import { Type } from "@sinclair/typebox";
import { onTestFinished } from "vitest";
import * as core from "../../plugins/core/index.ts";
import { serve } from "../stand-ins/server.ts";
import { openHarness, scratchFolder } from "../support/fixture.ts";

export const KEY = "sample/key+0123456789";

const { readTool, writeTool, inverseTool } = core.toolsFor<any>();
const http = (context) => new core.Http(context, { ...context.settings, headers: { authorization: context.key } });

/** The smallest service that uses all of core: a board of notes. */
export function sampleService(overrides: { send?: object; service?: object } = {}): core.Service<any> {
  return {
    id: "board",
    section: "board",
    title: "Board",
    description: "A board of notes.",
    skill: "board-skill",
    key: { variable: "BOARD_KEY", howToGet: "Ask the board for a key." },
    formerSettings: { apikey: "apiKey" },
    settings: Type.Object({
      baseUrl: core.baseUrlSetting("https://board.invalid"),
      timeoutMs: core.timeoutSetting(20_000),
    }),
    probe: async (context) => `${((await http(context).json({ path: "/notes" })) as []).length} notes`,
    tools: [
      readTool({
        name: "board_read",
        description: "Read the board.",
        parameters: Type.Object({}),
        untrusted: true,
        async run(_args, context) {
          const notes = await core.retryRead(context, () => http(context).json({ path: "/notes" }));
          return core.completed(JSON.stringify(notes), { notes });
        },
      }),
      writeTool({
        name: "board_send",
        description: "Post a note.",
        parameters: Type.Object({ to: Type.String(), text: Type.String() }),
        howToCheck: "Look at the board.",
        irreversible: false,
        async plan(typed, { group }) {
          // A note can answer one that an earlier step posts.
          const answered = await group.made<{ id: string }>(typed.to, "note");
          const note = answered ? { ...typed, to: `note ${answered.id}` } : typed;
          const lines = [`To: ${answered ? "the new note" : note.to}`, { label: "Text", text: note.text }];
          const creates = { noun: "note", thing: { id: group.pending("id") } };
          return { prompt: { title: "Post a note", lines }, target: note.to, action: note, creates };
        },
        async perform(note, context) {
          const id = await context.write(() => http(context).json({ path: "/notes", json: note }));
          return {
            ...core.completed("Posted."),
            created: { id: String(id) },
            inverse: { tool: "board_take_down", args: note },
          };
        },
        ...overrides.send,
      }),
    ],
    inverses: [
      inverseTool<any, any>({
        name: "board_take_down",
        howToCheck: "Look at the board.",
        irreversible: false,
        async plan(note, context) {
          const notes = (await http(context).json({ path: "/notes" })) as any[];
          if (!notes.some(({ text }) => text === note.text))
            return core.completed("The note stays: it was edited since.");
          return {
            prompt: { title: "Take a note down", lines: [{ label: "Text", text: note.text }] },
            target: note.to,
            action: note,
          };
        },
        async perform(note, context) {
          await context.write(() => http(context).json({ path: "/removals", json: note }));
          return { ...core.completed("Taken down."), inverse: { tool: "board_send", args: note } };
        },
      }),
    ],
    ...overrides.service,
  };
}

export async function setUpBoard({ config = {}, settings = {}, service = sampleService(), ...options }: any = {}) {
  const notes: any[] = [];
  const server = await serve({
    isWrite: ({ method }) => method === "POST",
    handle({ method, path, json }) {
      if (method !== "POST") return { json: notes };
      return {
        json:
          path === "/removals"
            ? notes.splice(
                notes.findLastIndex(({ text }) => text === json.text),
                1,
              )
            : notes.push(json),
      };
    },
  });
  onTestFinished(server.stop);
  const board = { apiKey: KEY, baseUrl: server.url, ...settings };
  const errands = openHarness({
    services: [service],
    config: { board, ...config },
    folder: scratchFolder(),
    ...options,
  });
  return { errands, server, notes, context: errands.context(service) };
}
