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
