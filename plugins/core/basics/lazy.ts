/**
 * Makes a value on its first use and keeps it. For tables and Unicode patterns, which would otherwise slow every start
 * of the gateway.
 *
 * @__NO_SIDE_EFFECTS__
 */
export function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => (made ??= { value: make() }).value;
}
