// One module for a round of languages, since the host copies and checks each compiled file at every start.
export { casual as de } from "chrono-node/de";
export { casual as es } from "chrono-node/es";
export { casual as fi } from "chrono-node/fi";
export { casual as fr } from "chrono-node/fr";
export { casual as id } from "chrono-node/id";
export { casual as it } from "chrono-node/it";
export { casual as nl } from "chrono-node/nl";
export { casual as pt } from "chrono-node/pt";
export { casual as sv } from "chrono-node/sv";
export { casual as vi } from "chrono-node/vi";
