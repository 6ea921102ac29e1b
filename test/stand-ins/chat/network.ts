export type Person = "owner" | "guest";
export type Place = Person | "group";
export type Decision = "allow" | "deny";

/** What the bot put in a chat. */
export interface Post {
  id: string;
  /** The group, or the private chat with this person. */
  to: Place;
  /** What a person sees, once the channel's markup is rendered. */
  text: string;
  /** What the channel was sent. */
  sent: any;
  /** It replaces the earlier post with this id. */
  isEdit?: boolean;
  /** The host's id for the approval that it asks for. */
  approvalId?: string;
  files: { isPicture: boolean; bytes: Buffer }[];
}

/** A chat service with a bot, its owner, a guest, and a group that holds all three. */
export interface Network {
  /** Each person's id, as `allowFrom` spells it. */
  ids: Record<Person, string>;
  /** `channels.<name>` but for who may write, and the environment. Together they keep the host on this stand-in. */
  settings: Record<string, any>;
  env: Record<string, string>;
  posts: Post[];
  /** How often the host has begun to listen. */
  connections(): number;
  /** `from` writes to the bot: in their own chat with it, or in the group. */
  say(from: Person, words: string, where?: { inGroup?: boolean }): void;
  /** Presses the prompt's button, or types `/approve` where there is none. */
  answer(from: Person, prompt: Post, decision: Decision): void;
  stop(): Promise<void>;
}

export const BUTTONS = { allow: /once/i, deny: /deny/i };

export const approveCommand = ({ approvalId }: Post, decision: Decision) =>
  `/approve ${approvalId} ${decision === "allow" ? "allow-once" : "deny"}`;

export const approvalIdIn = (text: string) => /plugin:[\da-f-]{36}/.exec(text)?.[0];

export const fileOf = (bytes: Buffer) => ({ bytes, isPicture: bytes.toString("latin1", 1, 4) === "PNG" });

export const keyOf = <Key extends string>(ids: Record<Key, string>, id: string) =>
  (Object.keys(ids) as Key[]).find((key) => ids[key] === id);
