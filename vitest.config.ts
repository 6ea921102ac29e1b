import { defineConfig } from "vitest/config";

function project(name: string, groupOrder: number, options: object) {
  // Files share a worker's modules, since loading the plugin anew for each would take longer than most of their tests.
  const shared = { setupFiles: ["test/support/setup.ts"], isolate: false, testTimeout: 120_000, hookTimeout: 60_000 };
  // Much of the time goes to waiting for stand-ins and programs, so there are more workers than cores.
  return { test: { ...shared, name, sequence: { groupOrder }, maxWorkers: "150%", ...options } };
}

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
