export interface Key {
  /** A printable character, a name such as `enter` or `ctrl+c`, or `paste`. */
  readonly name: string;
  /** What it would put into a text field. */
  readonly text?: string;
  /** It arrived in one chunk with other keys, as a paste does and typing does not. */
  readonly bunched: boolean;
}

const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";
/** How long the rest of an escape sequence may take, and how long a paste may stall. */
const SEQUENCE_MS = 40;
const PASTE_MS = 2000;

const CONTROLS: Readonly<Record<string, string>> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
};

/** The names of keys, by what follows `ESC [` or `ESC O`. */
const SEQUENCES: Readonly<Record<string, string>> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  H: "home",
  F: "end",
  Z: "shift+tab",
  "1~": "home",
  "4~": "end",
  "5~": "pageup",
  "6~": "pagedown",
};

/** Turns a terminal's input into keys. Ink's own reader cannot tell a paste from typing. */
export class KeyReader {
  private unread = "";
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onKey: (key: Key) => void) {}

  push(chunk: string): void {
    this.unread += chunk;
    this.read(false);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private read(timedOut: boolean): void {
    clearTimeout(this.timer);
    const keys: Omit<Key, "bunched">[] = [];
    while (this.unread !== "") {
      const [length, key] = firstKey(this.unread, timedOut) ?? [];
      if (!key) break;
      keys.push(key);
      this.unread = this.unread.slice(length);
    }
    if (this.unread !== "") {
      this.timer = setTimeout(() => this.read(true), this.unread.startsWith(PASTE_START) ? PASTE_MS : SEQUENCE_MS);
    }
    const bunched = keys.length > 1 || this.unread !== "";
    for (const key of keys) this.onKey({ ...key, bunched });
  }
}

/** The first key and its length, or nothing while the rest of it may still come. */
function firstKey(input: string, timedOut: boolean): [number, Omit<Key, "bunched">] | undefined {
  if (input.startsWith(PASTE_START)) {
    const end = input.indexOf(PASTE_END);
    if (end < 0 && !timedOut) return undefined;
    const text = input.slice(PASTE_START.length, end < 0 ? undefined : end);
    return [end < 0 ? input.length : end + PASTE_END.length, { name: "paste", text }];
  }
  const [char = ""] = input;
  if (char !== "\x1b") {
    if (char in CONTROLS) return [1, { name: CONTROLS[char] ?? "" }];
    if (char < " ") return [1, { name: `ctrl+${String.fromCharCode(char.charCodeAt(0) + 96)}` }];
    return [char.length, { name: char === " " ? "space" : char, text: char }];
  }
  const rest = input.slice(1, 32);
  const sequence = /^[[O]([0-?]*[ -/]*[@-~])/.exec(rest);
  if (sequence) return [1 + sequence[0].length, { name: SEQUENCES[sequence[1] ?? ""] ?? "unknown" }];
  if (/^([[O][ -?]*)?$/.test(rest) && !timedOut) return undefined;
  return rest === "" || rest.startsWith("\x1b") ? [1, { name: "escape" }] : [2, { name: "unknown" }];
}
