import { type TOptional, type TString, Type } from "@sinclair/typebox";
import { unlisted } from "../../core/index.ts";

const MAX_TEXT_LENGTH = 20_000;

export const chatParameter = Type.String({ maxLength: 300, description: "Id, name or number" });

export const idParameter = Type.String({ maxLength: 300 });

export const accountsParameter = Type.Optional(
  Type.Array(idParameter, { maxItems: 30, description: "Ids or network names" }),
);

export const literalParameter = Type.Optional(Type.Boolean({ description: "No Markdown" }));

export function textParameter(description: string): TOptional<TString> {
  return Type.Optional(Type.String({ maxLength: MAX_TEXT_LENGTH, description }));
}

export const startParameter = Type.Optional(Type.String({ maxLength: 100, description: "Includes that day" }));

export const endParameter = Type.Optional(Type.String({ maxLength: 100, description: "Excludes that day" }));

/** The names that every service takes. They include the day or time that they name, so they are no mere aliases. */
export const periodParameters = {
  since: unlisted(Type.String({ maxLength: 100 })),
  until: unlisted(Type.String({ maxLength: 100 })),
};
