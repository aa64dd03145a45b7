/** What the reader of tools knows about an effect beyond the system traits, each with its plain words. */
export const TOOL_TRAITS = {
  changes: "changing something",
  removes: "removing something",
  shares: "letting someone else in",
  partial: "changing part of it",
} as const;
