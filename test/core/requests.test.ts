import { describe, expect, it } from "vitest";
import { reactionTarget, requestIn } from "../../plugins/core/text/requests.ts";

describe("requestIn", () => {
  it.each([
    "Lunch at 1?",
    "Coming?!🙂",
    "هل ستأتي؟",
    "你明天来吗",
    "please pay by Friday",
    "can you send the deck",
    "Hi Bob, could you look at this",
    "Let me know what time works.",
    "Don't forget the keys",
    "Please don't forget the keys",
    "call me when you land",
    "请周五前付款",
    "麻烦你看一下",
    "確認してください",
    "Llámame por favor",
  ])("takes %s for a request", (text) => {
    expect(requestIn(text)).toBe(text);
  });

  it.each([
    ["你来吗?我在等", "你来吗?"],
    ["你来吗？我在等。", "你来吗？"],
    ["I am here. Where are you? It is cold.\nPlease hurry", "Where are you? Please hurry"],
    ["Seen https://example.com/a?b=1?", "Seen (link)?"],
    ["Please pay by Friday. Reply STOP to opt out.", "Please pay by Friday."],
  ])("keeps only what asks in %s", (text, request) => {
    expect(requestIn(text)).toBe(request);
  });

  it.each([
    "",
    "???",
    "See you at 7.",
    "https://example.com/?q=1",
    "> Lunch at 1?\nSure",
    "Use `a ? b : c`",
    "```\nok?\n```",
    "Liked “Lunch at 1?”",
    "Loved “please pay by Friday”",
    "She only said “why not?”",
    "Yes please!",
    "Please do not reply to this message.",
    "Let me know if you need anything.",
    "I'm pleased, and hard to please",
    "Thanks for calling, they will let me know",
    "我申请了签证",
    "我今天请假",
    "验证码 1234，请勿泄露",
  ])("finds none in %j", (text) => {
    expect(requestIn(text)).toBeUndefined();
  });
});

describe("reactionTarget", () => {
  it.each([
    ["Liked “Lunch at 1?”", "Lunch at 1?"],
    ['Laughed at "two\nlines"', "two\nlines"],
    ["Reacted 🎉 to “Got the job”", "Got the job"],
    ["Removed a heart from “Hi”", "Hi"],
    ["\u200A\u200B👍🏽\u200B to “\u200ALunch?\u200A”\u200A", "Lunch?"],
    ["赞了“吃饭吗？”", "吃饭吗？"],
    ["Loved an image", ""],
    ["Loved “Dune”, have you seen it?", undefined],
    ["Liked it a lot", undefined],
  ])("reads %j", (text, target) => {
    expect(reactionTarget(text)).toBe(target);
  });
});
