/** What the reader of tools knows about an effect beyond the system traits, each with its plain words. */
export const TOOL_TRAITS = {
  changes: "changing something",
  removes: "removing something",
  shares: "letting someone else in",
  partial: "changing part of it",
  sign_in_data: "reading a browser's cookies",
  fills_form: "into a browser's form",
} as const;
