import { completed, plural, type Reply } from "../../core/index.ts";
import { describeCoverage } from "../client/coverage.ts";
import { checkHealth } from "../client/health.ts";
import { commandLine, storeFolder } from "../client/location.ts";
import type { Archive } from "../client/source.ts";
import { CLI_NOTE } from "../format.ts";

export async function diagnose(archive: Archive): Promise<Reply> {
  const { context, source } = archive;
  const { state, text } = await checkHealth(archive);
  const commands = {
    Pair: ["auth"],
    "Keep in sync": ["sync", "--follow"],
    "Fetch older texts": ["history", "backfill", "--chat", "CHAT_ID", "--requests", "10", "--count", "50"],
    "Download an attachment": ["media", "download", "--message", "MESSAGE_ID"],
    "Set an alias": ["contacts", "alias", "set", "--id", "CONTACT_ID", "--alias", "NAME"],
    Send: ["--read-only=false", "send", "text", "--to", "CHAT_ID", "--message", "TEXT"],
    React: ["--read-only=false", "send", "react", "--message", "MESSAGE_ID", "--emoji", "EMOJI"],
  };
  const lines = [
    `${text} ${await describeCoverage(archive)}`,
    `Folder: ${storeFolder(context)}. ${source.name === "cli" ? CLI_NOTE : "Read directly."}`,
    "Errands only reads. These are for the person to run:",
    ...Object.entries(commands).map(([purpose, args]) => `- ${purpose}: \`${commandLine(context, ...args)}\``),
  ];
  return completed(lines.join("\n"), { state, backend: source.name, ...(await source.totals()) });
}

export async function probe(archive: Archive): Promise<string> {
  const { messages, chats } = await archive.source.totals();
  const { text } = await checkHealth(archive);
  return `${plural(messages, "message")} in ${plural(chats, "chat")}. ${text}`;
}
