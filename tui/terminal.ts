import { type Key, KeyReader } from "./keys.ts";
import type { Size } from "./screen.ts";

/** The alternate screen, no cursor, no wrapping at the edge, and pastes in brackets. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h";
const LEAVE = "\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Streams {
  readonly input: NodeJS.ReadStream;
  readonly output: NodeJS.WriteStream;
}

export interface TerminalEvents {
  key(key: Key): void;
  /** What was on screen is gone, after a resize or another program's turn. */
  cleared(): void;
  /** The terminal was closed, or the process was told to end. */
  readonly ended: () => void;
}

/** Owns the terminal while the UI is open, and gives it back as it was however the process ends. */
export class Terminal {
  private rows: readonly string[] = [];
  private taken = false;
  private closed = false;
  private readonly keys: KeyReader;
  private readonly input: Streams["input"];
  private readonly output: Streams["output"];

  constructor(
    streams: Streams,
    private readonly events: TerminalEvents,
  ) {
    this.input = streams.input;
    this.output = streams.output;
    this.keys = new KeyReader((key) => this.taken && events.key(key));
  }

  /** A terminal that does not know its size reports 0. */
  get size(): Size {
    return { width: this.output.columns || 80, height: this.output.rows || 24 };
  }

  /** False while another program has the terminal. */
  get visible(): boolean {
    return this.taken;
  }

  open(): void {
    this.input.setEncoding("utf8");
    this.listen("on");
    this.take();
  }

  close(): void {
    this.closed = true;
    this.release();
    this.listen("off");
  }

  /** Rewrites the rows that changed, in place. Nothing scrolls, so nothing flickers or reaches the scrollback. */
  draw(frame: string): void {
    if (!this.taken) return;
    const rows = frame.split("\n").slice(0, this.size.height);
    const changes = rows.map((row, index) => (row === this.rows[index] ? "" : `\x1b[${index + 1};1H\x1b[2K${row}`));
    this.rows = rows;
    if (changes.some(Boolean)) this.output.write(`\x1b[?2026h${changes.join("")}\x1b[?2026l`);
  }

  bell(): void {
    this.output.write("\x07");
  }

  /** Lets another program have the terminal for a while. */
  async lend<Result>(use: () => Promise<Result>): Promise<Result> {
    this.release();
    try {
      return await use();
    } finally {
      if (!this.closed) this.take();
    }
  }

  private take(): void {
    this.taken = true;
    this.input.setRawMode(true);
    this.input.on("data", this.onData).resume();
    this.output.write(ENTER);
    this.clear();
  }

  private readonly release = (): void => {
    if (!this.taken) return;
    this.taken = false;
    this.keys.close();
    this.output.write(LEAVE);
    this.input.off("data", this.onData).pause();
    this.input.setRawMode(false);
  };

  readonly clear = (): void => {
    if (!this.taken) return;
    this.rows = [];
    this.output.write("\x1b[2J");
    this.events.cleared();
  };

  private readonly onData = (chunk: string): void => this.keys.push(chunk);

  private listen(method: "on" | "off"): void {
    const listeners: [NodeJS.EventEmitter, string, () => void][] = [
      [this.output, "resize", this.clear],
      [this.output, "error", this.events.ended],
      [this.input, "error", this.events.ended],
      [this.input, "end", this.events.ended],
      [process, "exit", this.release],
      // Before the error is printed, or it would vanish with the alternate screen.
      [process, "uncaughtExceptionMonitor", this.release],
    ];
    for (const [emitter, event, listener] of listeners) emitter[method](event, listener);
    for (const signal of ENDING_SIGNALS) process[method](signal, this.events.ended);
  }
}
