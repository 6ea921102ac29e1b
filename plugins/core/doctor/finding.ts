/** One setting of `openclaw.json`. */
export interface Change {
  path: string[];
  value: unknown;
}

/** Something outside the services that makes a healthy plugin look dead, or weakens its rules. */
export interface Finding {
  code: string;
  /** An `error` fails the check; a `warning` may be what the person wants. */
  level: "error" | "warning";
  message: string;
  /** The settings that put it right, which the set-up command offers to make. */
  cure?: Change[];
}

export function describeChange({ path, value }: Change): string {
  return `${path.join(".")} = ${JSON.stringify(value)}`;
}
