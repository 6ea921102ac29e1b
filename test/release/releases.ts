import { join } from "node:path";

/**
 * Oldest first. Each folder was written by its commit, and nothing in it is ever edited. `soonAfter` is a time at which
 * nothing in its state file has expired.
 */
export const RELEASES = [
  { format: 1, commit: "8187103", soonAfter: "2026-12-20T06:20Z" },
  { format: 2, commit: "3a81810", soonAfter: "2026-12-21T12:11Z" },
].map((release) => ({ ...release, folder: join(import.meta.dirname, String(release.format)) }));
