import { openPorts } from "../stand-ins/server.ts";

// A forgotten `baseUrl` must fail here, not reach a real service or an app on this machine.
const realFetch = ((globalThis as any)[Symbol.for("errands.realFetch")] ??= globalThis.fetch);
globalThis.fetch = (input, init) => {
  const { hostname, port, href } = new URL(input instanceof Request ? input.url : input);
  if (hostname === "127.0.0.1" && openPorts.has(Number(port))) return realFetch(input, init);
  return Promise.reject(new Error(`A test tried to reach ${href}, which is not a stand-in`));
};
