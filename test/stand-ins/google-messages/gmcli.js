// The stand-in `gmcli` program. The server in `commands.ts` parses its arguments and decides what it prints.
// It is plain JavaScript because stripping types would double the time that each run takes.
import { request } from "node:http";

request(process.env.GMCLI_STAND_IN, { method: "POST" }, (response) => {
  const isFault = response.statusCode !== 200;
  process.exitCode = Number(response.headers["x-exit"] ?? isFault);
  process.stderr.write(decodeURIComponent(String(response.headers["x-stderr"] ?? "")));
  if (isFault) process.stderr.write("gmcli: open sqlite: ");
  response.pipe(isFault ? process.stderr : process.stdout);
})
  .on("error", () => {
    process.stderr.write("gmcli: ping sqlite: disk I/O error\n");
    process.exitCode = 1;
  })
  .end(JSON.stringify(process.argv.slice(2)));
