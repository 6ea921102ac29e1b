/** A code alone is no identity: 000001 is a bank in Shenzhen and an index in Shanghai. */
export interface Listing {
  instrument_id: string;
  exchange_id: string;
}

export interface Instrument extends Listing {
  /** Kungfu's own name. Only where it gives none is it the one that was typed. */
  instrument_name?: string;
}

export interface Bucket {
  bucket_id: string;
  name: string;
}

/** A prompt shows the id only where the name is not enough. */
export type NamedBucket = Bucket & { hasNamesake: boolean };

/** A share that an input was found to stand for. */
export interface Candidate {
  input: string;
  instrument: Instrument;
  /** Kungfu's name is not the one that was typed, so only a person can say that it is the share they meant. */
  isGuess: boolean;
  /** Kungfu gave no name, so nothing shows how well the typed one fits. */
  isUnconfirmed?: boolean;
}

export interface Skip {
  input: string;
  reason: string;
  instrument?: Instrument;
}

/** What a list came to. Every share in it is in exactly one of the first three. */
export interface Batch {
  fresh: Candidate[];
  invalid: Skip[];
  duplicates: Skip[];
  /** What was taken for a table's title, total or other cell, and so not for a share. */
  unread?: string[];
}

/** Such as `600519.SSE`. Equal symbols are the same share. */
export function symbolOf({ instrument_id, exchange_id }: Listing): string {
  return `${instrument_id}.${exchange_id.toUpperCase()}`;
}
