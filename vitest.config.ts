import { availableParallelism } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

// For the workers, and for the processes that tests start and kill.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, "node_modules/.cache/tests");

const shared = {
  setupFiles: ["test/support/setup.ts"],
  // Files share a worker's modules, since loading the plugin anew for each would take longer than most of their tests.
  isolate: false,
  // Node runs the TypeScript itself, as it does for the scripts.
  experimental: { viteModuleRunner: false, nodeLoader: false },
  execArgv: ["--max-semi-space-size=64"],
  // Some of the time goes to waiting for stand-ins and programs. A percentage would stop at the number of cores.
  maxWorkers: availableParallelism() + 1,
  testTimeout: 120_000,
  hookTimeout: 60_000,
};

/** Those with the longest files come first, so that no core is idle at the end. */
const projects = [
  // An install from git fetches every dependency, which takes minutes.
  { name: "install", include: ["test/install/*.test.ts"], testTimeout: 900_000, hookTimeout: 600_000 },
  { name: "channels", include: ["test/channels/*.test.ts"], testTimeout: 300_000, hookTimeout: 900_000 },
  { name: "host", include: ["test/host/*.test.ts"], testTimeout: 300_000, hookTimeout: 600_000 },
  { name: "faults", include: ["test/faults/**/*.test.ts"] },
  { name: "fast", include: ["test/**/*.test.ts"], exclude: ["test/{channels,faults,host,install}/**"] },
];

class InOrderOfProjects extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const place = ({ project }: TestSpecification): number => projects.findIndex(({ name }) => name === project.name);
    return (await super.sort(files)).toSorted((a, b) => place(a) - place(b));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: InOrderOfProjects },
    projects: projects.map((project) => ({ test: { ...shared, ...project } })),
  },
});
