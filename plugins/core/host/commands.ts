import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline/promises";
import type { OpenClawPluginApi } from "openclaw/plugin-sdk/plugin-entry";
import { doctorCommand } from "../doctor/doctor.ts";
import { type ConfigFile, setupCommand } from "../doctor/setup.ts";
import type { Details } from "../replies/reply.ts";
import { activityCommand } from "../runtime/activity-command.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Command, Terminal } from "../service/service.ts";
import type { Bundle } from "../settings/settings.ts";
import type { ApprovalRequest } from "../writes/gate.ts";
import { linesInFull } from "../writes/prompt.ts";
import { configFile } from "./saved-config.ts";

type Program = Parameters<Parameters<OpenClawPluginApi["registerCli"]>[0]>[0]["program"];

export interface CommandDescriptor {
  name: string;
  description: string;
  hasSubcommands: boolean;
}

/** Packages that are installed side by side cannot share a root command. */
export function commandDescriptor({ id, name, standalone }: Bundle): CommandDescriptor {
  return { name: standalone ? `errands-${id}` : id, description: `Check and use ${name}`, hasSubcommands: true };
}

/** The person at the terminal. Undefined is no answer, as when there is no terminal. */
export interface Person {
  approve(request: ApprovalRequest): Promise<boolean | undefined>;
  agree(question: string): Promise<boolean | undefined>;
}

/** Asks on standard error, which keeps standard output for the result. */
async function agree(question: string): Promise<boolean | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await lines.question(`${question}\n[y/N] `).catch(() => "");
  lines.close();
  return /^(y|yes|是)$/.test(answer.normalize("NFKC").trim().toLowerCase());
}

async function approve({ prompt, warning }: ApprovalRequest): Promise<boolean | undefined> {
  const answer = await agree([...linesInFull(prompt), ...(warning ? [`⚠ ${warning}`] : [])].join("\n"));
  if (answer === undefined) {
    process.stderr.write("This write needs approval. Run it at a terminal, or add the tool to autoApprove.\n");
  }
  return answer;
}

export function createTerminal(runtime: Runtime, person: Person, print: (text: string) => void): Terminal {
  return {
    print: (text) => print(runtime.installation.redact(text)),
    confirm: async (question) => (await person.agree(question)) === true,
    async invoke(tool, args) {
      const sender = { isOwner: true, channel: "terminal" };
      const call = { id: randomUUID(), tool, args, sender, workspaceDir: process.cwd() };
      const request = await runtime.review(call);
      const answer = request && (await person.approve(request));
      if (answer !== undefined) request?.resolve(answer ? "approved" : "denied");
      return runtime.execute(call);
    },
  };
}

export function commandsOf(bundle: Bundle, runtime: () => Runtime, config: ConfigFile): Command[] {
  const own = bundle.services.flatMap((service) => service.commands ?? []);
  return [setupCommand(config), doctorCommand(runtime), activityCommand(() => runtime().installation), ...own];
}

export function registerCommands(program: Program, bundle: Bundle, runtime: () => Runtime): void {
  const descriptor = commandDescriptor(bundle);
  const root = program.command(descriptor.name).description(descriptor.description);
  for (const command of commandsOf(bundle, runtime, configFile)) {
    const parser = root.command(command.name).description(command.description);
    for (const { flags, description, repeatable } of command.options) {
      if (repeatable) parser.option(flags, description, (value, earlier?: string[]) => [...(earlier ?? []), value]);
      else parser.option(flags, description);
    }
    parser.action(async (options: Details) => {
      const terminal = createTerminal(runtime(), { approve, agree }, (text) => process.stdout.write(`${text}\n`));
      process.exitCode = await command.run(options, terminal);
    });
  }
}
