import { defineConfig } from "vitest/config";

const shared = { setupFiles: ["test/support/setup.ts"] };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/host/**"],
          // Most of the time goes to waiting for stand-ins, so no core needs to be kept free.
          maxWorkers: "100%",
          testTimeout: 120_000,
          hookTimeout: 60_000,
        },
      },
      {
        test: {
          ...shared,
          name: "host",
          include: ["test/host/**/*.test.ts"],
          // A gateway takes both cores of a small machine while it starts.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          // An install from git fetches every dependency, which takes minutes.
          testTimeout: 900_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
