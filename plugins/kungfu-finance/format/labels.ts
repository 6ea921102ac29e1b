import { joinParts, oneLine, quote } from "../../core/index.ts";
import { type Bucket, type Candidate, type Instrument, type Skip, symbolOf } from "../model.ts";

const MAX_SHARE_NAME_LENGTH = 40;
const MAX_BUCKET_NAME_LENGTH = 40;

export function bucketLabel({ bucket_id, name }: Bucket): string {
  return `${quote(oneLine(name, MAX_BUCKET_NAME_LENGTH))} (${oneLine(bucket_id)})`;
}

export function nameOf({ instrument_name = "" }: Instrument): string {
  return oneLine(instrument_name, MAX_SHARE_NAME_LENGTH);
}

export function instrumentLabel(instrument: Instrument): string {
  return joinParts([nameOf(instrument), oneLine(symbolOf(instrument))], " ");
}

export function candidateLabel({ input, instrument, isGuess }: Candidate): string {
  return joinParts([isGuess && quote(input), instrumentLabel(instrument)], " → ");
}

export function skipLabel({ input, reason, instrument }: Skip): string {
  return `${joinParts([quote(input), instrument && instrumentLabel(instrument)], " → ")}: ${reason}`;
}
