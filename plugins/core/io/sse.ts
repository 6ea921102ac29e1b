import { createParser } from "eventsource-parser";

/** The most that one event may hold. A larger one is skipped, so memory stays bounded whatever a server sends. */
export const MAX_EVENT_CHARACTERS = 2 ** 20;

export interface ServerEvent {
  /** `message` when the server named none; `oversized` in place of an event that was skipped for its size. */
  event: string;
  data: string;
}

/** Unifies line ends across chunk boundaries, so that an event always ends at "\n\n". */
async function* decodeLines(body: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let endedWithReturn = false;
  for await (const chunk of body) {
    const text = decoder.decode(chunk, { stream: true });
    if (text === "") continue;
    yield (endedWithReturn ? text.replace(/^\n/, "") : text).replaceAll(/\r\n?/g, "\n");
    endedWithReturn = text.endsWith("\r");
  }
}

/** Parses server-sent events. Unlike a browser, it also reports a named event that has no data line. */
export async function* readEvents(body: AsyncIterable<Uint8Array>): AsyncGenerator<ServerEvent> {
  const ready: ServerEvent[] = [];
  const parser = createParser({ onEvent: ({ event = "message", data }) => ready.push({ event, data }) });
  const dispatch = (block: string): void => {
    if (block.length > MAX_EVENT_CHARACTERS) ready.push({ event: "oversized", data: "" });
    else parser.feed(/^event:/m.test(block) && !/^data\b/m.test(block) ? `${block}\ndata:\n\n` : `${block}\n\n`);
  };

  let pending = "";
  let isSkipping = false;
  for await (const text of decodeLines(body)) {
    const blocks = (pending + text).split("\n\n");
    pending = blocks.pop() ?? "";
    if (isSkipping && blocks.shift() !== undefined) isSkipping = false;
    blocks.forEach(dispatch);
    if (!isSkipping && pending.length > MAX_EVENT_CHARACTERS) {
      dispatch(pending);
      isSkipping = true;
    }
    if (isSkipping) pending = pending.slice(-1);
    yield* ready.splice(0);
  }
  // A last event whose line is complete counts, though its blank line never came.
  if (!isSkipping && pending.endsWith("\n")) dispatch(pending.slice(0, -1));
  yield* ready;
}
