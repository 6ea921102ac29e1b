import { cloudphone } from "./cloudphone/index.ts";
import { type Bundle, createPlugin } from "./core/index.ts";
import { overview } from "./overview/index.ts";

export const bundle: Bundle = {
  id: "errands",
  name: "Errands",
  description: "Errands in seven services, done only with your consent and never twice.",
  services: [cloudphone, overview],
};

export default createPlugin(bundle);
