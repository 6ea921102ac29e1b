import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./compile.ts";

/** A real model behind an OpenAI-compatible address. */
export interface Model {
  baseUrl: string;
  id: string;
  apiKey: string;
}

export const MODEL_HELP =
  "Set ERRANDS_MODEL_URL to an OpenAI-compatible address (the part before /chat/completions), ERRANDS_MODEL to the " +
  "model's name and, if it needs one, ERRANDS_MODEL_KEY to the key.";

/** There is no default address. */
export function modelFromEnvironment(): Model | undefined {
  const { ERRANDS_MODEL_URL: url, ERRANDS_MODEL: id, ERRANDS_MODEL_KEY: key } = process.env;
  if (!url && !id) return undefined;
  if (!url || !id) {
    console.error(MODEL_HELP);
    process.exit(2);
  }
  return {
    baseUrl: url.trim().replace(/(\/chat\/completions)?\/*$/, ""),
    id: id.trim(),
    apiKey: key?.trim() || "none",
  };
}

/**
 * Whether the host would put this model in Code Mode at its maker's own address. At any other address it never does. Its
 * manual has the only whole list, since some providers' catalogues are separate packages.
 */
export function prefersCodeMode(id: string): boolean {
  const manual = readFileSync(join(ROOT, "node_modules/openclaw/docs/tools/code-mode/configuration.md"), "utf8");
  const table = /### Shipped preferred models[^|]*((?:\|.*\n)+)/.exec(manual)?.[1];
  if (!table) throw new Error("OpenClaw's manual no longer lists the models that it puts in Code Mode.");
  return table.toLowerCase().includes(`\`${id.split("/").at(-1)?.toLowerCase()}\``);
}

/** Gives the model Errands and the playbooks in the mode that the host would, and neither a shell nor other files. */
export function useModel(config: any, { baseUrl, id, apiKey }: Model): void {
  const models = [{ id, name: id, contextWindow: 128_000, maxTokens: 4096 }];
  config.models = { providers: { own: { baseUrl, apiKey, api: "openai-completions", models } } };
  config.agents = { defaults: { model: { primary: `own/${id}` } } };
  config.tools = { allow: ["errands", "read"], fs: { workspaceOnly: true }, codeMode: prefersCodeMode(id) };
}
