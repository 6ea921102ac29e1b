import { join } from "node:path";
import { defineConfig } from "vitest/config";

// For the workers, and for the processes that tests start and kill.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, "node_modules/.cache/tests");

const shared = {
  setupFiles: ["test/support/setup.ts"],
  // Files share a worker's modules, since loading the plugin anew for each would take longer than most of their tests.
  isolate: false,
  // Node runs the TypeScript itself, as it does for the scripts.
  experimental: { viteModuleRunner: false, nodeLoader: false },
  execArgv: ["--max-semi-space-size=64"],
  // Much of the time goes to waiting for stand-ins and programs, so there are more workers than cores.
  maxWorkers: "150%",
  testTimeout: 120_000,
  hookTimeout: 60_000,
};

const project = (name: string, groupOrder: number, options: object) => ({
  test: { ...shared, name, sequence: { groupOrder }, ...options },
});

export default defineConfig({
  test: {
    projects: [
      project("fast", 0, { include: ["test/**/*.test.ts"], exclude: ["test/{faults,host,install}/**"] }),
      project("faults", 0, { include: ["test/faults/**/*.test.ts"] }),
      project("host", 1, { include: ["test/host/*.test.ts"], testTimeout: 300_000, hookTimeout: 600_000 }),
      // An install from git fetches every dependency, which takes minutes.
      project("install", 2, { include: ["test/install/*.test.ts"], testTimeout: 900_000, hookTimeout: 600_000 }),
    ],
  },
});
