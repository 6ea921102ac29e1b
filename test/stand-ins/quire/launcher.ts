// The program that Errands starts is a few lines of bash, which hand the run to this process: starting Node for each
// would be most of the tests' time. It is still a real process, with real pipes and an exit code, and can be killed.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import { runCli } from "./cli.ts";

/** Sends the count of arguments, each of them, the names of its variables and its input, each ended by a NUL. */
const script = (port: number) => String.raw`#!/bin/bash --norc
exec 3<>/dev/tcp/127.0.0.1/${port} || exit 70
{
  printf '%s\0' "$#" "$@"
  compgen -e
  printf '\0'
  case " $* " in *" --text=- "* | *" --from-file=- "*) cat ;; *" task attach "*) base64 ;; esac
  printf '\0'
} >&3
read -r code <&3 && IFS= read -r -d '' errors <&3 || exit 70
printf '%s' "$errors" >&2
[ "$code" = 0 ] && exec cat <&3
exit "$code"
`;

function parseStart(received: Buffer) {
  const [count, ...fields] = received.toString().split("\0");
  if (fields.length < Number(count) + 3) return undefined;
  const [variables, input] = fields.splice(Number(count));
  return { argv: fields, variables: variables.split("\n").filter(Boolean), input };
}

export async function installLauncher(folder: string, server: string, version: () => string) {
  /** Each time that the CLI was started: its arguments, and the names of its environment variables. */
  const runs: { argv: string[]; variables: string[] }[] = [];
  const sockets = new Set<Socket>();

  const listener = createServer({ noDelay: true }, (socket) => {
    const killed = new AbortController();
    const chunks: Buffer[] = [];
    sockets.add(socket);
    socket.on("error", () => socket.destroy());
    socket.on("close", () => (sockets.delete(socket), killed.abort()));
    socket.on("data", async (chunk: Buffer) => {
      chunks.push(chunk);
      const start = chunk.at(-1) === 0 && parseStart(Buffer.concat(chunks));
      if (!start) return;
      runs.push({ argv: start.argv, variables: start.variables });
      const { code, stdout, stderr } = await runCli({ ...start, server, version: version(), signal: killed.signal });
      socket.end(`${code}\n${stderr.map((line) => `${line.replaceAll("\0", "")}\n`).join("")}\0${stdout}`);
    });
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");

  const command = join(folder, "quire");
  writeFileSync(command, script((listener.address() as { port: number }).port), { mode: 0o755 });
  const stop = async () => {
    if (!listener.listening) return;
    const closed = once(listener.close(), "close");
    for (const socket of sockets) socket.destroy();
    await closed;
  };
  return { command, runs, stop };
}
