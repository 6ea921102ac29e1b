import { type Answer, type Received, serve } from "./server.ts";

export const KEY = "kf_ok_live_stand_in_5c1e77";

export const share = (instrument_id: string, exchange_id: string, instrument_name: string) => ({
  instrument_id,
  exchange_id,
  instrument_name,
});
export type Share = ReturnType<typeof share>;

export const MOUTAI = share("600519", "SSE", "贵州茅台");
export const MERCHANTS = share("600036", "SSE", "招商银行");
export const PING_AN = share("000001", "SZE", "平安银行");
export const INDEX = share("000001", "SSE", "上证指数");
export const WULIANGYE = share("000858", "SZE", "五粮液");
export const VANKE = share("000002", "SZE", "万科Ａ");
export const CATL = share("300750", "SZE", "宁德时代");
export const TCL = share("000100", "SZE", "TCL科技");

/** Shares that a careless reading of a table would add: a quantity, an industry and an index's code each name one. */
export const PUDONG = share("600000", "SSE", "浦发银行");
export const ROBOT = share("300024", "SZE", "机器人");
export const XIAMEN_PORT = share("000905", "SZE", "厦门港务");
export const ICBC = share("601398", "SSE", "工商银行");
export const ESTUN = share("002747", "SZE", "埃斯顿");

/** Invented Shanghai shares with four-character names, as most real ones have. */
export const manyShares = (count: number) =>
  Array.from({ length: count }, (_, n) => share(`${603_000 + n}`, "SSE", `样本${String.fromCodePoint(0x4e00 + n)}业`));

export const isLookUp = ({ path }: Received) => path === "/api/visualization/content";

const problem = (status: number, detail: unknown): Answer => ({ status, json: { detail } });

/** The ways in which the service might say that it knows no such share. */
export const UNKNOWN_ANSWERS = {
  "an object without ids": { json: { instrument_id: null } },
  null: { text: "null" },
  "an empty body": { text: "" },
  "plain text": { text: "not found" },
  "400": problem(400, "cannot resolve instrument"),
  "404": problem(404, "instrument not found"),
  "422": problem(422, [{ loc: ["query", "instrument_name"], msg: "invalid" }]),
};

export async function startKungfu() {
  const state = {
    // The index comes first, so that a look-up by code alone finds the wrong 000001.
    market: [INDEX, MOUTAI, MERCHANTS, PING_AN, WULIANGYE, VANKE, CATL, TCL, PUDONG, ROBOT, XIAMEN_PORT, ICBC, ESTUN],
    /** A share that is added twice is held twice: whether the service ignores the second is unverified. */
    buckets: [
      { bucket_id: "b-17", name: "银行", entries: [PING_AN] },
      { bucket_id: "b-22", name: "观察", entries: [] as Share[] },
    ],
    // Each of the switches below is unverified upstream.
    unknownAnswer: UNKNOWN_ANSWERS["an object without ids"] as Answer,
    /** A name finds the first share whose name or code contains it. */
    fuzzy: false,
    omitsNames: false,
    /** A write beyond this many entries is answered `success: false`. */
    capacity: Infinity,
    /** Whether such a write adds nothing, or as much as there is room for. */
    atomic: true,
    writeAnswer: { json: { success: true, message: "ok" } } as Answer,
  };

  const listed = (id: unknown, exchange: unknown) =>
    state.market.find(({ instrument_id, exchange_id }) => instrument_id === id && exchange_id === exchange);
  const bucketWith = (id: unknown) => state.buckets.find(({ bucket_id }) => bucket_id === id);

  function named(name: string) {
    const resembles = (each: Share) => state.fuzzy && `${each.instrument_name} ${each.instrument_id}`.includes(name);
    return state.market.find(({ instrument_name }) => instrument_name === name) ?? state.market.find(resembles);
  }

  function profile(query: URLSearchParams): Answer {
    const [name, id, exchange] = ["instrument_name", "instrument_id", "exchange_id"].map((key) => query.get(key));
    const isOneForm = name ? query.size === 1 : id && exchange && query.size === 2;
    // Not a 4xx, which a client would take for an unknown share.
    if (!isOneForm) return problem(500, "give instrument_name, or instrument_id with exchange_id");
    const found = name ? named(name) : listed(id, exchange);
    if (!found) return state.unknownAnswer;
    return { json: { ...found, ...(state.omitsNames && { instrument_name: undefined }), industry: "样本" } };
  }

  function entries(id: string | null): Answer {
    const data = bucketWith(id)?.entries.map(({ instrument_id, exchange_id }) => ({ instrument_id, exchange_id }));
    return data ? { json: { data } } : problem(404, "bucket not found");
  }

  function add({ headers, json }: Received): Answer {
    const isValid =
      headers["content-type"] === "application/json" &&
      json?.instruments?.length > 0 &&
      json.instruments.every((each: Share) => listed(each.instrument_id, each.exchange_id));
    if (!isValid) return problem(422, [{ loc: ["body", "instruments"], msg: "invalid" }]);
    const bucket = bucketWith(json.bucket_id);
    if (!bucket) return problem(404, "bucket not found");
    const room = state.capacity - bucket.entries.length;
    const fits = json.instruments.length <= room;
    if (fits || !state.atomic) bucket.entries.push(...json.instruments.slice(0, room));
    return fits ? state.writeAnswer : { json: { success: false, message: "bucket is full" } };
  }

  function handle(request: Received): Answer {
    const { method, path, headers, query } = request;
    if (headers.authorization !== `Bearer ${KEY}`) return problem(401, `bad key ${headers.authorization}`);
    if (!headers["x-kungfu-platform"]) return problem(403, "unknown platform");
    switch (`${method} ${path}`) {
      case "GET /api/instrument-buckets/buckets":
        return {
          json: {
            data: state.buckets.map(({ bucket_id, name, entries: { length } }) => ({ bucket_id, name, size: length })),
          },
        };
      case "GET /api/instrument-buckets/instruments":
        return entries(query.get("bucket_id"));
      case "GET /api/visualization/content":
        return profile(query);
      case "POST /api/instrument-buckets/instruments":
        return add(request);
      default:
        return problem(404, "Not Found");
    }
  }

  const server = await serve({ handle, isWrite: ({ method }) => method === "POST" });
  return Object.assign(state, {
    server,
    settings: { apiKey: KEY, baseUrl: server.url },
    stop: server.stop,
    lookUps: () => server.requests.filter(isLookUp).map(({ query }) => Object.fromEntries(query)),
    held: (id: string) => bucketWith(id)!.entries,
  });
}
