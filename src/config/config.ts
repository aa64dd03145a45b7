import type { ToolMapping } from "../effects/tools/mapping.ts";

/** A server that `serve` offers, or only settings for one that `wrap` starts. */
export interface ServerConfig {
  readonly command?: string;
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly url?: string;
  /** Values may hold `${NAME}`, which is taken from the environment when the server is contacted. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly shadow?: boolean;
}

/** `config.yaml` with its defaults filled in. config/config.example.yaml explains each key. */
export interface Config {
  readonly shadow: boolean;
  readonly hold: {
    readonly seconds: number;
    readonly queueMinutes: number;
    readonly ticketMinutes: number;
    /** `auto`: on, except for calls that come with a token. */
    readonly askInClient: boolean | "auto";
  };
  readonly session: { readonly idleMinutes: number };
  readonly evolution: {
    readonly mode: "auto" | "review" | "off";
    readonly intervalMinutes: number;
    readonly newLabels: number;
    readonly timeoutSeconds: number;
  };
  readonly retentionDays: number;
  /** A program and its arguments, run when a call is held and no UI is open. Without one the desktop is notified. */
  readonly notify?: readonly string[] | false;
  /** Absolute paths of modules that declare more predicates. */
  readonly predicates: readonly string[];
  readonly servers: Readonly<Record<string, ServerConfig>>;
  readonly tools: readonly ToolMapping[];
  /** An OpenAI-compatible endpoint, used only by the LLM baseline of `eval`. */
  readonly llm?: { readonly url: string; readonly model: string; readonly keyEnv?: string };
}

export const DEFAULT_CONFIG: Config = {
  shadow: false,
  hold: { seconds: 50, queueMinutes: 15, ticketMinutes: 5, askInClient: "auto" },
  session: { idleMinutes: 60 },
  evolution: { mode: "auto", intervalMinutes: 60, newLabels: 1, timeoutSeconds: 300 },
  retentionDays: 30,
  predicates: [],
  servers: {},
  tools: [],
};
