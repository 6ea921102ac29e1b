import { extname } from "node:path";
import { lazy } from "../basics/lazy.ts";

/** The registry's first ending for these types is one that few programs know, such as `.mpga`. */
const USUAL_ENDINGS = ["mp3", "ogg", "aac", "mov"];

const loadTypes = lazy(async () => (await import("mime")).default);

/** By the file's ending. */
export async function mediaTypeOf(path: string): Promise<string | undefined> {
  return (await loadTypes()).getType(extname(path)) ?? undefined;
}

/** Such as `.pdf`. Empty for a type that says nothing about the file. */
export async function endingFor(mediaType: string): Promise<string> {
  const [type = ""] = mediaType.toLowerCase().split(";");
  const endings = [...((await loadTypes()).getAllExtensions(type.trim()) ?? [])];
  const ending = USUAL_ENDINGS.find((usual) => endings.includes(usual)) ?? endings[0];
  return ending && type !== "application/octet-stream" ? `.${ending}` : "";
}
