import type { BeeperDesktop as Sdk } from "@beeper/desktop-api";
import { ErrandError, expectShape, hasCode, refusedBy, retryRead, unreadableAnswer } from "../../core/index.ts";
import { formatSize } from "../format/files.ts";
import type { Attachment } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { UploadAnswer } from "./answers.ts";
import { connect, SOURCE } from "./http.ts";

/** Resolves to the id under which Beeper holds the file for a while. Nobody sees an upload, so it may be repeated. */
export async function uploadFile(
  context: BeeperContext,
  bytes: Uint8Array,
  { name, mediaType }: { name: string; mediaType: string },
): Promise<string> {
  const file = new File([bytes], name, { type: mediaType });
  const form = new FormData();
  const fields = { file, fileName: name, mimeType: mediaType } satisfies Sdk.AssetUploadParams;
  for (const [field, value] of Object.entries(fields)) form.set(field, value);
  const body = await retryRead(context, () => connect(context, "write").json({ path: "v1/assets/upload", form }));
  const answer = expectShape(UploadAnswer, body, SOURCE);
  if (answer.error || !answer.uploadID) throw refusedBy(SOURCE, answer);
  return answer.uploadID;
}

/** Fails at the end of a file that is shorter than its message says. */
async function* checked(chunks: AsyncIterable<Uint8Array>, stated = 0): AsyncGenerator<Uint8Array> {
  let served = 0;
  for await (const chunk of chunks) {
    served += chunk.length;
    yield chunk;
  }
  if (served >= stated) return;
  const problem = `Beeper served ${served} of its ${stated} bytes.`;
  throw new ErrandError("incomplete", `${problem} Open it in Beeper, and then try again.`);
}

/**
 * Hands an attachment's bytes to `receive`. Beeper serves any file on its machine, so the address must come from a
 * message that it gave.
 */
export async function downloadFile<Result>(
  context: BeeperContext,
  { address, mediaType, bytes }: Attachment,
  maxBytes: number,
  receive: (chunks: AsyncIterable<Uint8Array>) => Promise<Result>,
): Promise<Result> {
  if (address === undefined)
    throw new ErrandError("not_found", "Beeper has no copy of it yet. Open it in Beeper first.");
  if (bytes !== undefined && bytes > maxBytes) {
    const problem = `It has ${formatSize(bytes)}, and the limit is ${formatSize(maxBytes)}.`;
    throw new ErrandError("too_large", `${problem} The person can open it in Beeper.`);
  }
  const request = { path: "v1/assets/serve", query: { url: address } satisfies Sdk.AssetServeParams };
  try {
    return await connect(context, "read").download(request, maxBytes, (chunks, servedAs) => {
      if (servedAs === "text/html" && mediaType && !mediaType.includes("html"))
        throw unreadableAnswer(SOURCE, "a web page");
      return receive(checked(chunks, bytes));
    });
  } catch (error) {
    const isGone = hasCode(error, "not_found") || (error instanceof ErrandError && error.facts.httpStatus === 502);
    throw isGone ? new ErrandError("expired", "The network no longer has it. Ask the sender to send it again.") : error;
  }
}
