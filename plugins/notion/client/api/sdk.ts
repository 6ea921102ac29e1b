// The SDK is CommonJS, whose named exports a bundler can provide only to a static import.
export { Client } from "@notionhq/client";
