import type { Client } from "@notionhq/client";
import type { Static, TSchema } from "@sinclair/typebox";
import { expectShape, Http, type RetryPolicy, retryRead } from "../../../core/index.ts";
import type { NotionContext, NotionWriteContext } from "../../settings.ts";
import { createPace, PATIENCE } from "../backend.ts";

/** The first version with `in_trash` and `position`. */
const VERSION = "2026-03-11";

const ADVICE = {
  403: "Check the integration's capabilities at notion.so/profile/integrations.",
  404: "Check the id, and that the page is shared with the integration (its ••• menu, then Connections).",
};

export type Request = Parameters<Client["request"]>[0];

/** Paced requests to the official API. */
export class Api {
  readonly #context: NotionContext;
  readonly #policy: RetryPolicy;
  readonly #pace: () => Promise<void>;

  constructor(context: NotionContext, policy: RetryPolicy) {
    this.#context = context;
    this.#policy = policy;
    this.#pace = createPace(context);
  }

  /** Also for a request that is harmless to repeat. */
  read<Schema extends TSchema>(schema: Schema, request: Request): Promise<Static<Schema>> {
    return retryRead(this.#context, () => this.#exchange(schema, request), this.#policy);
  }

  write<Schema extends TSchema>(
    context: NotionWriteContext,
    schema: Schema,
    request: Request,
  ): Promise<Static<Schema>> {
    return context.write(() => this.#exchange(schema, request), PATIENCE);
  }

  async #exchange<Schema extends TSchema>(schema: Schema, request: Request): Promise<Static<Schema>> {
    const { key: auth, settings } = this.#context;
    const { timeoutMs } = settings;
    const baseUrl = settings.baseUrl.replace(/\/+$/, "");
    const sdk = await import("./sdk.ts");
    await this.#pace();
    const answer = await new Http(this.#context, { baseUrl, timeoutMs, advice: ADVICE }).viaSdk((fetch) => {
      // The transport's timeout must come first, since only it cancels the request.
      const quiet = { retry: false, timeoutMs: 2 * timeoutMs, logger: () => undefined } as const;
      // The typed methods drop parameters that they do not know, and report success.
      return new sdk.Client({ auth, baseUrl, notionVersion: VERSION, fetch, ...quiet }).request(request);
    });
    return expectShape(schema, answer, "Notion");
  }
}
