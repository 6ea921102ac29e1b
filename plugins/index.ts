import { beeper } from "./beeper/index.ts";
import { callmycall } from "./callmycall/index.ts";
import { cloudphone } from "./cloudphone/index.ts";
import { type Bundle, createPlugin } from "./core/index.ts";
import { googleMessages } from "./google-messages/index.ts";
import { kungfu } from "./kungfu-finance/index.ts";
import { notion } from "./notion/index.ts";
import { overview } from "./overview/index.ts";
import { quire } from "./quire/index.ts";

export const bundle: Bundle = {
  id: "errands",
  name: "Errands",
  description:
    "Tasks, notes, texts, chats, calls, a cloud phone and stock lists: only with your consent, and never twice.",
  services: [quire, notion, googleMessages, beeper, callmycall, cloudphone, kungfu, overview],
};

export default createPlugin(bundle);
