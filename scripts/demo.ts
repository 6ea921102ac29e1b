// npm start [-- --stay]: sample errands as agent turns in a real gateway, against local stand-ins.
import { createInterface } from "node:readline/promises";
import { parseArgs, styleText } from "node:util";
import { SENTENCE_AND_UNDO } from "../test/groups/errands.ts";
import type { ApprovalPrompt, Decision, Gateway } from "../test/host/gateway.ts";
import { startStage } from "../test/host/stage.ts";
import { type Errand, loadKits } from "../test/support/kit.ts";
import { MODEL_HELP, modelFromEnvironment, useModel } from "./model.ts";

const { values } = parseArgs({ options: { stay: { type: "boolean" } } });
const realModel = values.stay ? modelFromEnvironment() : undefined;
const isAttended = process.stdin.isTTY && process.stdout.isTTY;
const MARGIN = 10;

function say(speaker: string, colour: Parameters<typeof styleText>[0], text: string): void {
  console.log(styleText(colour, speaker.padEnd(MARGIN)) + text.replaceAll("\n", `\n${" ".repeat(MARGIN)}`));
}

/** The value that the model's code was given, a field to a line and a list a row to a line. */
function legible(value: Record<string, unknown>): string {
  const show = (field: unknown): string => {
    if (typeof field === "string") return field;
    return Array.isArray(field) ? field.map((row) => `\n${JSON.stringify(row)}`).join("") : JSON.stringify(field);
  };
  return Object.entries(value)
    .map(([name, field]) => `${styleText("dim", `${name}:`)} ${show(field).replaceAll("\n", "\n  ")}`)
    .join("\n");
}

async function decide({ title, description }: ApprovalPrompt): Promise<Decision> {
  say("Approve?", "yellow", `${styleText("bold", title)}\n${description}`);
  if (!isAttended) {
    say("", "yellow", "→ allowed (there is no terminal, so the demo answers)");
    return "allow";
  }
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  terminal.on("SIGINT", () => process.emit("SIGINT"));
  const answer = await terminal.question(`${" ".repeat(MARGIN)}Allow once? [y/N] `).catch(() => "");
  terminal.close();
  return /^y/i.test(answer.normalize("NFKC").trim()) ? "allow" : "deny";
}

/** Resolves to whether every call that the person did not deny was answered without a failure. */
async function run(gateway: Gateway, errand: Errand): Promise<boolean> {
  console.log();
  say("You", "cyan", styleText("bold", errand.request));
  const { replies } = await gateway.ask(errand, decide);
  return gateway.model.wasDenied || replies.every(({ details }) => details.status && details.ok !== false);
}

async function withProgress<Result>(work: Promise<Result>): Promise<Result> {
  const start = Date.now();
  const seconds = (): number => Math.round((Date.now() - start) / 1000);
  console.log("Starting the gateway in a scratch folder. This takes 20 to 40 s on a small machine.");
  const timer = setInterval(() => console.log(`  still starting (${seconds()} s)`), 5000);
  const result = await work.finally(() => clearInterval(timer));
  console.log(`Ready after ${seconds()} s.`);
  return result;
}

function explainHowToConnect({ url, token, home }: Gateway, errands: Errand[]): void {
  const variables = `OPENCLAW_STATE_DIR=${home.stateDir} OPENCLAW_CONFIG_PATH=${home.configPath}`;
  console.log(`
The gateway stays up until you press Ctrl-C.
  Control UI:  ${url}/#token=${token}
  Commands:    ${variables} npx openclaw errands doctor
  A tool:      curl ${url}/tools/invoke -H 'Authorization: Bearer ${token}' -d '{"tool":"errands_briefing"}'`);
  if (realModel)
    console.log(`Open the Control UI and ask ${realModel.id} in your own words, such as "${errands[0]?.request}"`);
  else
    console.log(
      `The scripted model understands only the ${errands.length} requests above, word for word. ${MODEL_HELP}`,
    );
}

console.log(`${styleText("bold", "Errands demo.")} The OpenClaw gateway and the plugin are real. The services are local
stand-ins with sample data${realModel ? "" : " and the model is a script"}, so nobody is called or messaged.
${realModel ? "" : 'The agent works in Code Mode, as current models do. Each "Received" is what its model was sent back.\n'}`);

const kits = await loadKits();
const hasAll = process.env.ERRANDS_ONLY === undefined;
const errands = [...kits.flatMap((kit) => kit.errands), ...(hasAll ? SENTENCE_AND_UNDO : [])];
const starting = startStage(kits, (config) => {
  config.plugins.entries.errands.config.approvalTimeoutMs = 600_000;
  if (realModel) useModel(config, realModel);
});
const finish = async (code: number): Promise<never> => {
  await (await starting.catch(() => undefined))?.stop();
  process.exit(code);
};
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => void finish(values.stay ? 0 : 130));

try {
  const { gateway } = await withProgress(starting);
  gateway.model.onCall = (tool, args) =>
    say("Agent", "dim", styleText("dim", `return await ${tool}(${JSON.stringify(args)});`));
  gateway.model.onReply = ({ details }) =>
    say("Received", "green", gateway.model.wasDenied ? "Denied, so nothing was done." : legible(details));
  let failures = 0;
  for (const errand of realModel ? [] : errands) failures += Number(!(await run(gateway, errand)));
  if (!realModel)
    console.log(`\n${errands.length} errands ran${failures > 0 ? `, and ${failures} of them failed` : ""}.`);
  if (values.stay) explainHowToConnect(gateway, errands);
  else await finish(failures > 0 ? 1 : 0);
} catch (error) {
  console.error(error);
  await finish(1);
}
