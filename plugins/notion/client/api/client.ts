import type { SendFileUploadParameters } from "@notionhq/client";
import {
  type Details,
  ErrandError,
  expectShape,
  Http,
  type RetryPolicy,
  retryRead,
  urlPath,
} from "../../../core/index.ts";
import type { NotionContext, NotionWriteContext } from "../../settings.ts";
import { createPace, PATIENCE } from "../backend.ts";
import type { Endpoint } from "./endpoints.ts";

/** The first version with `in_trash` and `position`. From 2026-12-01 a query returns only titles unless asked. */
const VERSION = "2026-03-11";

const ADVICE = {
  403: "Check the integration's capabilities at notion.so/profile/integrations.",
  404: "Check the id, and that the page is shared with the integration (its ••• menu, then Connections).",
};

/** An edit that met another (409) and an overload (529) were both turned away, and may be sent again. */
function markPassing(error: unknown): never {
  if (!(error instanceof ErrandError) || ![409, 529].includes(error.facts.httpStatus ?? 0)) throw error;
  const code = error.facts.httpStatus === 409 ? "conflict" : "rate_limited";
  throw new ErrandError(code, error.message, { ...error.facts, transient: true, inDoubt: false });
}

function formOf({ data, filename }: SendFileUploadParameters["file"]): FormData {
  const form = new FormData();
  form.append("file", typeof data === "string" ? new Blob([data]) : data, filename);
  return form;
}

/** Puts each of a request's parameters where its endpoint takes it: in the path, the query, a form or JSON. */
function httpRequest({ method, path }: Endpoint<never, unknown>, parameters: Details): Parameters<Http["json"]>[0] {
  const rest = { ...parameters };
  const filled = path.replaceAll(/:(\w+)/g, (_match, name: string) => {
    delete rest[name];
    return urlPath`${String(parameters[name])}`;
  });
  const request = { method, path: `v1/${filled}` };
  if (method === "GET" || method === "DELETE") return { ...request, query: rest as Record<string, string> };
  if ("file" in rest) return { ...request, form: formOf(rest.file as SendFileUploadParameters["file"]) };
  return { ...request, json: rest };
}

/** Paced requests to the official API. */
export class Api {
  readonly #context: NotionContext;
  readonly #policy: RetryPolicy;
  readonly #pace: () => Promise<void>;
  readonly #http: Http;

  constructor(context: NotionContext, policy: RetryPolicy) {
    const { baseUrl, timeoutMs } = context.settings;
    const headers = { authorization: `Bearer ${context.key}`, "notion-version": VERSION };
    this.#context = context;
    this.#policy = policy;
    this.#pace = createPace(context);
    this.#http = new Http(context, { baseUrl, timeoutMs, headers, advice: ADVICE });
  }

  /** Also for a request that is harmless to repeat. */
  read<Request, Answer>(endpoint: Endpoint<Request, Answer>, request: NoInfer<Request>): Promise<Answer> {
    return retryRead(this.#context, () => this.#exchange(endpoint, request), this.#policy);
  }

  write<Request, Answer>(
    context: NotionWriteContext,
    endpoint: Endpoint<Request, Answer>,
    request: NoInfer<Request>,
  ): Promise<Answer> {
    return context.write(() => this.#exchange(endpoint, request), PATIENCE);
  }

  async #exchange<Request, Answer>(endpoint: Endpoint<Request, Answer>, request: Request): Promise<Answer> {
    await this.#pace();
    const answer = await this.#http.json(httpRequest(endpoint, request as Details)).catch(markPassing);
    return expectShape(endpoint.shape, answer, "Notion") as Answer;
  }
}
