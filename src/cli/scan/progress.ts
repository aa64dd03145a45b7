import { say } from "../output.ts";

const TERMINAL_MS = 100;
const LOG_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";

/** Shows on stderr how far a scan is: one changing line in a terminal, and elsewhere a line every few seconds. */
export class ScanProgress {
  private readonly inTerminal = process.stderr.isTTY && process.env.TERM !== "dumb";
  private shownAt = Date.now();

  constructor(private readonly totalBytes: number) {}

  show(bytes: number, calls: number): void {
    if (Date.now() - this.shownAt < (this.inTerminal ? TERMINAL_MS : LOG_MS)) return;
    this.shownAt = Date.now();
    // A transcript may grow while it is read.
    const total = Math.max(this.totalBytes, bytes);
    const line = `Reading: ${Math.floor((100 * bytes) / total)}% of ${Math.ceil(total / 2 ** 20)} MB, ${calls} calls`;
    if (this.inTerminal) process.stderr.write(CLEAR_LINE + line);
    else say(line);
  }

  end(): void {
    if (this.inTerminal) process.stderr.write(CLEAR_LINE);
  }
}
