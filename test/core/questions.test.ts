import { describe, expect, it } from "vitest";
import { reactionTarget, questionIn } from "../../plugins/core/text/questions.ts";

describe("questionIn", () => {
  it.each(["Lunch at 1?", "Coming?!🙂", "هل ستأتي؟", "你明天来吗"])("takes %s for a question", (text) => {
    expect(questionIn(text)).toBe(text);
  });

  it.each([
    ["你来吗?我在等", "你来吗?"],
    ["你来吗？我在等。", "你来吗？"],
    ["I am here. Where are you? It is cold.\nPlease hurry", "Where are you?"],
    ["Seen https://example.com/a?b=1?", "Seen (link)?"],
  ])("keeps only what asks in %s", (text, request) => {
    expect(questionIn(text)).toBe(request);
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
  ])("finds none in %j", (text) => {
    expect(questionIn(text)).toBeUndefined();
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
    ["Liked “She said “no” twice”", "She said “no” twice"],
    ["Loved “Dune”! Shall we see “Arrival”", undefined],
    ['Loved "Dune". Get tickets for "Arrival"', undefined],
    ['Removed you from "Family"', undefined],
    ['Reacted badly to "Plan B"', undefined],
    ["Liked it a lot", undefined],
  ])("reads %j", (text, target) => {
    expect(reactionTarget(text)).toBe(target);
  });
});
