export const ARGUMENT_ROLES = [
  "shell",
  "powershell",
  "cmd",
  "python",
  "javascript",
  "sql",
  "read",
  "write",
  "delete",
  "url",
  "recipient",
  "text",
] as const;

export const TOOL_ACTS = ["reads", "changes", "destroys", "sends", "pays"] as const;

/** A user's correction for a tool that the guard misreads. */
export interface ToolMapping {
  /** Names, in which `*` stands for any run of characters. */
  readonly server?: string;
  readonly tool: string;
  /** What the tool does, in place of what its name suggests. */
  readonly does?: (typeof TOOL_ACTS)[number];
  /** What each named argument holds. */
  readonly arguments?: Readonly<Record<string, (typeof ARGUMENT_ROLES)[number]>>;
}
