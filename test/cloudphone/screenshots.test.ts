import { expect, test } from "vitest";
import { MAX_PICTURE_BYTES } from "../../plugins/cloudphone/client/pictures.ts";
import { SCREEN, SIGNATURE } from "../stand-ins/cloudphone.ts";
import type { Fault } from "../stand-ins/server.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const TOOL = "cloudphone_get_device_screenshot_url";
const isPicture = ({ path }) => path.endsWith(".png");

async function begin() {
  const { world, errands } = await setUp(kit);
  const posted: object[] = [];
  return {
    world,
    errands,
    posted,
    take: () => errands.call(TOOL, {}, { deliver: async (post) => void posted.push(post) }),
  };
}

test("the picture is fetched without the key, posted, and shown to the model", async () => {
  const { world, posted, take } = await begin();
  const { text, details, pictures } = await take();
  expect(posted).toEqual([{ picture: { bytes: SCREEN, mediaType: "image/png" } }]);
  expect(pictures).toMatchObject([{ data: SCREEN.toString("base64"), mimeType: "image/png" }]);
  expect(text).toContain("The picture was posted");
  expect(details.screenshot_url).toBe(`${world.server.url}/shots/1.png?${SIGNATURE}`);
  expect(world.server.requests.find(isPicture)!.headers.authorization).toBeUndefined();
});

test("a post that fails gives its real reason, and the model still sees the picture", async () => {
  const { errands } = await begin();
  const { text, pictures } = await errands.call(
    TOOL,
    {},
    { deliver: () => Promise.reject(new Error("no photos here")) },
  );
  expect(text).toContain("no photos here");
  expect(text).not.toContain("chat channel");
  expect(pictures).toHaveLength(1);
  expect((await errands.call(TOOL)).text).toContain("not in a chat channel");
});

test.for<[string, Fault["answer"], string]>([
  ["has expired", { status: 403, text: "<Error/>" }, "may have expired"],
  ["is a web page", { headers: { "content-type": "image/png" }, text: "<!doctype html>" }, "other than a PNG"],
  ["is empty", { text: "" }, "other than a PNG"],
  ["is too large", { text: "x".repeat(MAX_PICTURE_BYTES + 1) }, "more than 5 MB"],
  ["redirects", { status: 302, headers: { location: "/elsewhere" }, text: "" }, "redirect"],
])("a link that %s is posted as a link, and the reply says why", async ([, answer, reason]) => {
  const { world, posted, take } = await begin();
  world.server.inject({ on: isPicture, answer });
  const { text, details, pictures } = await take();
  expect(text).toContain(reason);
  expect([posted, pictures, details.partial]).toEqual([[{ text: details.screenshot_url }], [], true]);
});

test("a plain http link to another server is not fetched", async () => {
  const [{ world, take }, { world: other }] = [await begin(), await begin()];
  const json = { code: 1, data: { screenshot_url: `${other.server.url}/shots/1.png?${SIGNATURE}` } };
  world.server.inject({ on: ({ path }) => path.endsWith("/snapshot"), answer: { json } });
  expect((await take()).text).toContain("not an https:// address");
  expect(other.server.requests).toEqual([]);
});
