import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline/promises";
import type { OpenClawPluginApi } from "openclaw/plugin-sdk/plugin-entry";
import { doctorCommand } from "../doctor/doctor.ts";
import type { Details } from "../replies/reply.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Command, Terminal } from "../service/service.ts";
import type { Bundle } from "../settings/settings.ts";
import { activityCommand } from "../writes/activity.ts";
import type { ApprovalRequest } from "../writes/gate.ts";
import { linesInFull } from "../writes/prompt.ts";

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

/** Asks on standard error, which keeps standard output for the result. With no terminal there is no answer. */
async function confirmAtTerminal({ prompt, warning }: ApprovalRequest): Promise<boolean | undefined> {
  if (!process.stdin.isTTY) {
    process.stderr.write("This write needs approval. Run it at a terminal, or add the tool to autoApprove.\n");
    return undefined;
  }
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  const question = [...linesInFull(prompt), ...(warning ? [`⚠ ${warning}`] : []), "[y/N] "].join("\n");
  const answer = await lines.question(question).catch(() => "");
  lines.close();
  return /^(y|yes|是)$/.test(answer.normalize("NFKC").trim().toLowerCase());
}

export function createTerminal(
  runtime: Runtime,
  confirm: (request: ApprovalRequest) => Promise<boolean | undefined>,
  print: (text: string) => void,
): Terminal {
  return {
    print: (text) => print(runtime.installation.redact(text)),
    async invoke(tool, args) {
      const sender = { isOwner: true, channel: "terminal" };
      const call = { id: randomUUID(), tool, args, sender, workspaceDir: process.cwd() };
      const request = await runtime.review(call);
      const answer = request && (await confirm(request));
      if (answer !== undefined) request?.resolve(answer);
      return runtime.execute(call);
    },
  };
}

export function commandsOf(bundle: Bundle, runtime: () => Runtime): Command[] {
  const own = bundle.services.flatMap((service) => service.commands ?? []);
  return [doctorCommand(runtime), activityCommand(() => runtime().installation), ...own];
}

export function registerCommands(program: Program, bundle: Bundle, runtime: () => Runtime): void {
  const descriptor = commandDescriptor(bundle);
  const root = program.command(descriptor.name).description(descriptor.description);
  for (const command of commandsOf(bundle, runtime)) {
    const parser = root.command(command.name).description(command.description);
    for (const { flags, description, repeatable } of command.options) {
      if (repeatable) parser.option(flags, description, (value, earlier?: string[]) => [...(earlier ?? []), value]);
      else parser.option(flags, description);
    }
    parser.action(async (options: Details) => {
      const terminal = createTerminal(runtime(), confirmAtTerminal, (text) => process.stdout.write(`${text}\n`));
      process.exitCode = await command.run(options, terminal);
    });
  }
}
