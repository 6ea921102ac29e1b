import type { RetryPolicy } from "../../core/index.ts";
import type { NotionContext } from "../settings.ts";
import { Api } from "./api/client.ts";
import { apiReader } from "./api/reader.ts";
import { apiWriter } from "./api/writer.ts";
import type { Backend } from "./backend.ts";
import { Cli } from "./cli/client.ts";
import { cliReader } from "./cli/reader.ts";
import { cliWriter } from "./cli/writer.ts";

/** The configured back end, for the length of one call. `policy` says how long its reads keep trying. */
export function connect(context: NotionContext, policy: RetryPolicy = {}): Backend {
  if (context.settings.backend === "cli") {
    const cli = new Cli(context, policy);
    const read = cliReader(cli);
    return { name: "cli", read, write: cliWriter(cli, read) };
  }
  const api = new Api(context, policy);
  const read = apiReader(api, context.timeZone);
  return { name: "api", read, write: apiWriter(api, read) };
}
