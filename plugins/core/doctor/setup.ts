import { isRecord, valueAt } from "../json/values.ts";
import { messageOf } from "../replies/errors.ts";
import type { Command, Terminal } from "../service/service.ts";
import { quote, tidy } from "../text/text.ts";
import { bareId, entriesAt, factsOf, ownersOn } from "./channels.ts";
import { type Change, describeChange } from "./finding.ts";
import { checkPrompts, promptChannels } from "./prompt-checks.ts";

/** Far more than there are cures. It ends the search should two ever undo each other. */
const MAX_CURES = 100;

/** `openclaw.json`, through the host. */
export interface ConfigFile {
  read(): Promise<unknown>;
  /** Saves what `edit` makes of the file as it is then, unless `edit` throws. */
  change(edit: (config: unknown) => void): Promise<void>;
}

interface Setup {
  reasons: string[];
  changes: Change[];
}

function apply(config: unknown, changes: Change[]): void {
  for (const { path, value } of changes) {
    path.reduce((parent: unknown, key, depth) => {
      if (!isRecord(parent)) throw new Error(`${path.slice(0, depth).join(".")} in openclaw.json is not an object.`);
      return depth === path.length - 1 ? (parent[key] = structuredClone(value)) : (parent[key] ??= {});
    }, config);
  }
}

/** The settings that end in a private prompt. One cure can call for another, so each is tried on a copy. */
export function planSetup(config: unknown, owner?: { channel: string; id: string }): Setup {
  const draft = structuredClone(config);
  const [reasons, paths] = [[] as string[], new Map<string, string[]>()];
  const take = (reason: string, cure: Change[]): void => {
    reasons.push(reason);
    apply(draft, cure);
    for (const { path } of cure) paths.set(path.join(), path);
  };
  if (owner && !ownersOn(config, owner.channel).includes(owner.id)) {
    const path = ["commands", "ownerAllowFrom"];
    take(`${owner.id} becomes an owner of this OpenClaw on ${factsOf(owner.channel).title}.`, [
      { path, value: [...entriesAt(config, ...path), `${owner.channel}:${owner.id}`] },
    ]);
  }
  while (reasons.length < MAX_CURES) {
    const next = checkPrompts(draft).find(({ cure }) => cure);
    if (!next?.cure) break;
    take(`To mend: ${next.message}`, next.cure);
  }
  const changes = [...paths.values()].map((path) => ({ path, value: valueAt(draft, ...path) }));
  const isNew = ({ path, value }: Change): boolean =>
    JSON.stringify(valueAt(config, ...path)) !== JSON.stringify(value);
  return { reasons, changes: changes.filter(isNew) };
}

function readOwner(typed: string): { channel: string; id: string } {
  const [, name = "", entry = ""] = /^([a-z][\w-]*) ?: ?(.+)$/i.exec(tidy(typed)) ?? [];
  const channel = name.toLowerCase();
  const id = bareId(channel, entry);
  if (channel && factsOf(channel).id.test(id)) return { channel, id };
  throw new Error(
    `${quote(typed, 80)} is not a person's id on a channel. Write it as telegram:12345, signal:+46701234567, ` +
      "slack:U012AB3CD or discord:123456789012345678.",
  );
}

/** Resolves to whether a prompt now reaches the owner. */
async function setUp(
  file: ConfigFile,
  typed: string | undefined,
  isAgreed: boolean,
  terminal: Terminal,
): Promise<boolean> {
  const owner = typed === undefined ? undefined : readOwner(typed);
  const config = await file.read();
  const { reasons, changes } = planSetup(config, owner);
  if (changes.length > 0) {
    terminal.print(
      [
        ...reasons,
        "",
        "This takes these settings in openclaw.json:",
        ...changes.map((change) => `  ${describeChange(change)}`),
      ].join("\n"),
    );
    if (!isAgreed && !(await terminal.confirm("Save them?"))) {
      terminal.print("Nothing was changed. To agree without being asked, add --yes.");
      return false;
    }
    await file.change((current) => {
      if (JSON.stringify(planSetup(current, owner).changes) !== JSON.stringify(changes)) {
        throw new Error("openclaw.json has changed since, so nothing was saved. Run this again.");
      }
      apply(current, changes);
    });
    terminal.print("Saved. Restart the gateway.");
  }
  const saved = await file.read();
  const channels = promptChannels(saved);
  for (const { message } of checkPrompts(saved)) terminal.print(message);
  if (channels.length > 0)
    terminal.print(`Prompts go to your private chat on ${new Intl.ListFormat("en-GB").format(channels)}.`);
  return channels.length > 0;
}

export function setupCommand(file: ConfigFile): Command {
  return {
    name: "setup",
    description: "Work out the settings that bring approval prompts to your private chat, and save them if you agree",
    options: [
      { flags: "--owner <channel:id>", description: "You, on the channel that you write from" },
      { flags: "--yes", description: "Save the settings without asking" },
    ],
    async run({ owner, yes }, terminal) {
      try {
        return (await setUp(file, typeof owner === "string" ? owner : undefined, yes === true, terminal)) ? 0 : 1;
      } catch (error) {
        terminal.print(messageOf(error));
        return 1;
      }
    },
  };
}
