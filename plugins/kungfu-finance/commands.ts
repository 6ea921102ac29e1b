import { type Command, type Details, failed, fold, type Terminal } from "../core/index.ts";
import { TOOL_FOR_ACTION } from "./format/present.ts";

async function answer(options: Details, terminal: Terminal): Promise<Details> {
  const { bucketAction, bucketId, bucketName, bucketInstrument = [], bucketInstruments = [] } = options;
  const action = typeof bucketAction === "string" ? fold(bucketAction) : undefined;
  if (action === "list") return (await terminal.invoke(TOOL_FOR_ACTION.list, {})).details;
  if (action === "add") {
    const instruments = [bucketInstrument, bucketInstruments].flat();
    const args = { bucket_id: bucketId, bucket_name: bucketName, instruments };
    return (await terminal.invoke(TOOL_FOR_ACTION.add, args)).details;
  }
  // No tool has been chosen, so the language is not known here.
  const { status, details } = failed("invalid_input", "--bucket-action 应为 list 或 add。It must be list or add.");
  return { status, ...details };
}

export const bucketCommand: Command = {
  name: "bucket",
  description: "List Kungfu Finance buckets, or add shares to one. Prints JSON",
  options: [
    { flags: "--bucket-action <action>", description: "list or add" },
    { flags: "--bucket-id <id>", description: "The bucket to add to" },
    { flags: "--bucket-name <name>", description: "Its whole name, in place of --bucket-id" },
    { flags: "--bucket-instrument <share>", description: "A name or code. May be repeated", repeatable: true },
    { flags: "--bucket-instruments <list>", description: "Shares parted by commas or line breaks", repeatable: true },
  ],
  async run(options, terminal) {
    const details = await answer(options, terminal);
    terminal.print(JSON.stringify(details, null, 2));
    // By the contract a question continues the dialogue, and is no failure.
    return details.ok === false ? 1 : 0;
  },
};
