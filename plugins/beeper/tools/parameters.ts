import { Type } from "@sinclair/typebox";

export const chatParameter = Type.String({ maxLength: 300, description: "Chat id or name" });

export const idParameter = Type.String({ maxLength: 300 });

export const dateParameter = Type.Optional(Type.String({ maxLength: 100 }));

export const accountsParameter = Type.Optional(
  Type.Array(idParameter, { maxItems: 30, description: "Ids or network names" }),
);
