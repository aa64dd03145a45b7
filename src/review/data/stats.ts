export interface PeriodCounts {
  readonly calls: number;
  /** Calls and results with the verdict `ask`. */
  readonly asked: number;
  /** Those that a rule, a halt or a person kept from running. */
  readonly refused: number;
  /** Allowed calls that a rule would have asked about, but for a habit. */
  readonly saved: number;
}

/** The calls in the log from `since` on. */
export interface Stats extends PeriodCounts {
  readonly since: number;
  /** Oldest first, with the last month's days without calls. `day` is `YYYY-MM-DD`, in UTC. */
  readonly days: readonly (PeriodCounts & { readonly day: string })[];
  /** These three have what asks most first. */
  readonly rules: readonly (PeriodCounts & { readonly rule: string })[];
  readonly clients: readonly (PeriodCounts & { readonly client: string })[];
  readonly mostAsked: readonly { readonly what: string; readonly asked: number; readonly lastCall: number }[];
}
