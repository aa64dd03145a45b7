export interface Habit {
  /** What would be let through, such as `~/scratch` or `host example.com`. */
  readonly description: string;
  readonly approvals: number;
  readonly needed: number;
}
