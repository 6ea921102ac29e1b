const REASONS = {
  unreadable: ["invalid_date", "is not a form of date that Errands can be sure of"],
  impossible: ["invalid_date", "is not in the calendar"],
  dayOrMonth: ["ambiguous_date", "could have the day or the month first"],
  shortYear: ["ambiguous_date", "could have the year first or last"],
  timeOrDate: ["ambiguous_date", "could hold a time or a date"],
  timeOrDuration: ["ambiguous_time", "could be a time of day or that many hours ago"],
  offsetOrRange: ["ambiguous_time", "could end in a second time or in a zone (write a zone as UTC-10)"],
  tonight: ["ambiguous_time", "could be this night or the next, so soon after midnight"],
  severalDays: ["ambiguous_date", "is more than one day"],
  timeOfDay: ["ambiguous_time", "leaves the time of day open"],
  midnight: ["ambiguous_time", "could be the midnight that starts that day or the one that ends it"],
  zone: ["ambiguous_time", "names a time zone that can mean several offsets (write one such as UTC+8 or Asia/Tokyo)"],
  skipped: ["ambiguous_time", "is skipped when the clocks go forward"],
  repeated: ["ambiguous_time", "comes twice when the clocks go back (add its offset, such as +01:00)"],
  weekday: ["wrong_weekday", "names a weekday that is not that date's"],
} as const;

/** Thrown where words cannot be taken for one date. The reader hands them back. */
export class DateDoubt extends Error {
  readonly reason: string;
  /** The words may well be clear to the model, so the person need not be troubled. */
  readonly isForModel: boolean;

  constructor(kind: keyof typeof REASONS) {
    const [reason, problem] = REASONS[kind];
    super(problem);
    this.reason = reason;
    this.isForModel = ["unreadable", "timeOrDuration", "offsetOrRange"].includes(kind);
  }
}
