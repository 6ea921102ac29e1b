/** Something outside the services that makes a healthy plugin look dead, or weakens its rules. */
export interface Finding {
  code: string;
  /** An `error` fails the check; a `warning` may be what the person wants. */
  level: "error" | "warning";
  message: string;
}
