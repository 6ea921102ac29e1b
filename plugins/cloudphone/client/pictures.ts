import { ErrandError, Http, MEGABYTE, type Picture, retryRead } from "../../core/index.ts";
import type { CloudPhoneContext } from "../settings.ts";

/** Model providers and chat channels all take a picture of this size. */
export const MAX_PICTURE_BYTES = 5 * MEGABYTE;

/** By their first bytes in hex, since a file store labels a file as it was told to. */
const SIGNATURES: [RegExp, string][] = [
  [/^89504e470d0a1a0a/, "image/png"],
  [/^ffd8ff/, "image/jpeg"],
  [/^52494646.{8}57454250/, "image/webp"],
];

const ASK_AGAIN = "The link may have expired: ask for a new screenshot.";

/** The link is signed and leads to a file store, so it is fetched exactly as it is, and without the key. */
export async function downloadPicture(context: CloudPhoneContext, link: string): Promise<Picture> {
  const { baseUrl, timeoutMs } = context.settings;
  const address = URL.parse(link);
  if (address?.protocol !== "https:" && address?.origin !== new URL(baseUrl).origin) {
    throw new ErrandError("bad_reply", "Its link is not an https:// address.");
  }
  const advice = { 401: ASK_AGAIN, 403: ASK_AGAIN, 404: ASK_AGAIN, unreachable: "Check the network." };
  const http = new Http(context, { baseUrl: link, timeoutMs, advice });
  const bytes = await retryRead(context, () =>
    http.download({ path: "" }, MAX_PICTURE_BYTES, async (chunks) => Buffer.concat(await Array.fromAsync(chunks))),
  );
  const opening = bytes.toString("hex", 0, 12);
  const mediaType = SIGNATURES.find(([signature]) => signature.test(opening))?.[1];
  if (!mediaType) throw new ErrandError("bad_reply", "Its link gave something other than a PNG, JPEG or WebP image.");
  return { bytes, mediaType };
}
