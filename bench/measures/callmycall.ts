import { countTokens } from "gpt-tokenizer";
import { booking, kit } from "../../test/callmycall/kit.ts";
import { KEY } from "../../test/stand-ins/callmycall.ts";
import type { Figure } from "../figure.ts";
import { withWorld } from "../support.ts";
import { rawTokens, replyTokens } from "../tokens.ts";

/** Three minutes, looked at every 15 seconds by a model, and every 3 by Errands. */
const [MODEL_LOOKS, ERRANDS_LOOKS] = [12, 60];
const course = (looks: number) => [...Array(looks - 1).fill("in-progress"), { status: "completed", duration: 180 }];

export function measure(): Promise<Figure[]> {
  return withWorld(
    kit,
    async (world, errands) => {
      world.courses = [course(ERRANDS_LOOKS), course(MODEL_LOOKS)];
      // The transcript is left to the end in both, though the service may put it in every answer.
      world.embeds.transcript = false;
      const started = await errands.call("callmycall_start_call", booking);
      const ended = await errands.call("callmycall_get_result", { wait_seconds: 600, transcript: true });
      if (ended.details.status !== "completed") throw new Error(ended.text);

      const ask = (path: string, json?: object) =>
        fetch(`${world.server.url}/v1${path}`, {
          headers: { authorization: `Bearer ${KEY}` },
          ...(json && { method: "POST", body: JSON.stringify(json) }),
        });
      const request = { phone_number: booking.phone_number, language: "en", task: booking.call_brief };
      const answers: any[] = [await (await ask("/start-call", request)).json()];
      while (answers.at(-1).call?.status !== "completed")
        answers.push(await (await ask(`/calls/${answers[0].sid}`)).json());
      const transcript = await (await ask(`/calls/${answers[0].sid}/transcripts/stream`)).text();

      return [
        {
          name: "What the model reads to place a three-minute call and learn what was said",
          unit: "tokens",
          value: replyTokens(started) + replyTokens(ended),
          baseline: {
            name: "the API's own answers, asking every 15 s",
            value: answers.reduce((total, answer) => total + rawTokens(answer), countTokens(transcript)),
          },
          atMost: { ratio: 1 },
        },
      ];
    },
    {},
    { skipsWaits: true },
  );
}
