import { createHash } from "node:crypto";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isOneOf<Word extends string>(value: unknown, words: readonly Word[]): value is Word {
  return words.some((word) => word === value);
}

/** The value at a path of keys, or undefined where the path leaves the objects. */
export function valueAt(root: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => (isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined), root);
}

/** A list of strings at a path of keys, empty when it is not there. */
export function listAt(root: unknown, ...path: string[]): string[] {
  return [valueAt(root, ...path)].flat().filter((entry) => typeof entry === "string");
}

/** The entries of the object at a path of keys. */
export function recordsAt(root: unknown, ...path: string[]): [string, unknown][] {
  const found = valueAt(root, ...path);
  return isRecord(found) ? Object.entries(found) : [];
}

function keepLongIntegers(_key: string, value: unknown, parsed?: { source?: string }): unknown {
  const source = parsed?.source;
  return typeof value === "number" && !Number.isSafeInteger(value) && source && /^-?\d+$/.test(source) ? source : value;
}

/** Parses JSON, keeping integers that a double would round as strings. Undefined when the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, /\d{16}/.test(text) ? keepLongIntegers : undefined);
  } catch {
    return undefined;
  }
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isRecord(value) || typeof value.toJSON === "function") return value;
  const sorted = Object.create(null) as Record<string, unknown>;
  for (const key of Object.keys(value).sort()) sorted[key] = withSortedKeys(value[key]);
  return sorted;
}

/** A digest that is the same for equal JSON values, whatever the order of their keys. */
export function fingerprint(value: unknown): string {
  return createHash("sha256")
    .update(JSON.stringify(withSortedKeys(value)))
    .digest("base64url");
}

/** A copy of a JSON value with `change` applied to every string in it, keys included. */
export function mapStrings<Value>(value: Value, change: (text: string) => string): Value {
  const walk = (inner: unknown): unknown => {
    if (typeof inner === "string") return change(inner);
    if (Array.isArray(inner)) return inner.map(walk);
    if (!isRecord(inner)) return inner;
    return Object.fromEntries(Object.entries(inner).map(([key, entry]) => [change(key), walk(entry)]));
  };
  return walk(value) as Value;
}
