import { getHeapStatistics } from "node:v8";

const KB = 1024;
const MB = 1024 * KB;

/** Worked out on first use, which spares `hook` the loading of node:v8. */
let messageBytes: number | undefined;

/** Past a limit a message is refused or a call is asked about. docs/limits.md lists them for users. */
export const LIMITS = {
  /** Judging a message takes several copies of it, so a small heap lowers the limit. */
  get messageBytes(): number {
    messageBytes ??= Math.min(128 * MB, Math.floor(getHeapStatistics().heap_size_limit / 16));
    return messageBytes;
  },
  /** Of all the large requests that `serve` is reading at one time. */
  get arrivingBytes(): number {
    return 4 * this.messageBytes;
  },
  jsonDepth: 256,
  /** One shell command, script or SQL text. */
  scriptChars: 1 * MB,
  /** Code handed to an interpreter from within code. */
  scriptDepth: 16,
  /** Brackets, blocks and substitutions inside one another, in any language. */
  nesting: 200,
  /** What a reading may take of the thread that serves calls. Past it, a live call moves to a reader thread. */
  timeSlice: {
    shared: { ms: 20, codeChars: 8 * KB, textChars: 256 * KB },
    /** With one client, whom the start of a thread would cost more than it saves. */
    alone: { ms: 500, codeChars: 128 * KB, textChars: 4 * MB },
    /** A recorded call is not moved, but read in part. */
    recorded: { steps: 10_000, codeChars: 32 * KB },
  },
  readerThreads: { threads: 4, seconds: 10, heapMb: 1024 },
  effectsPerCall: 20_000,
  /** For one proxy process. */
  heldCalls: 1000,
  storedResultChars: 4096,
  /** Of a result that a rule fired on, which a person may have to read. */
  heldResultChars: 256 * 1024,
  sessionNotes: 5000,
  /** `scan` skips a longer line. */
  transcriptLineBytes: 16 * MB,
  /** The budget for finding out what one call would destroy. */
  survey: { files: 5000, ms: 1000 },
} as const;
