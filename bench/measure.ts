// Runs one file of measures/ for run.ts, and hands its figures back.
import type { Figure } from "./figure.ts";

const { measure } = (await import(`./measures/${process.argv[2]}.ts`)) as { measure: () => Promise<Figure[]> };
process.send?.(await measure(), () => process.exit());
