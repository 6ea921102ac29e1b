import type { Answer } from "../server.ts";

export class Refusal extends Error {
  readonly answer: Answer;

  constructor(status: number, message?: string, code?: number) {
    super(message);
    this.answer = { status, json: { code, message } };
  }
}

export function found<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Refusal(404);
  return value;
}

export const same = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();
