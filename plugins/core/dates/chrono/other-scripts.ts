export { casual as ar } from "chrono-node/ar";
export { casual as ja } from "chrono-node/ja";
export { casual as ru } from "chrono-node/ru";
export { casual as uk } from "chrono-node/uk";
export { casual as hans } from "chrono-node/zh/hans";
export { casual as hant } from "chrono-node/zh/hant";
