import { joinParts, oneLine } from "../core/index.ts";

const LONGEST_NAME = 20;

/** A code alone is no identity: 000001 is a bank in Shenzhen and an index in Shanghai. */
export interface Listing {
  instrument_id: string;
  exchange_id: string;
}

export interface Instrument extends Listing {
  /** Always Kungfu's own name, never the one that was typed. */
  instrument_name?: string;
}

/** Such as `600519.SSE`. Equal symbols are the same share. */
export function symbolOf({ instrument_id, exchange_id }: Listing): string {
  return `${instrument_id}.${exchange_id.toUpperCase()}`;
}

export function nameOf({ instrument_name = "" }: Instrument): string {
  return oneLine(instrument_name, LONGEST_NAME);
}

export function instrumentLabel(instrument: Instrument): string {
  return joinParts([nameOf(instrument), oneLine(symbolOf(instrument), LONGEST_NAME)], " ");
}
