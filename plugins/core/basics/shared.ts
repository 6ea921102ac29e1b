/** A value that all copies of the plugin in this process share. The host loads several, and mixes their parts. */
export function sharedByCopies<Value>(name: string, make: () => Value): Value {
  return ((globalThis as Record<symbol, Value | undefined>)[Symbol.for(`errands.${name}`)] ??= make());
}
