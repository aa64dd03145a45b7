import { PassThrough, Writable } from "node:stream";
import { expect, onTestFinished, vi } from "vitest";
import { NEXT_REPEAT_MS, SETTLE_MS } from "../../tui/key-guard.ts";
import { runUi } from "../../tui/run.tsx";
import { ScreenText } from "./screen-text.ts";

const KEYS = {
  enter: "\r",
  escape: "\x1b",
  tab: "\t",
  "shift+tab": "\x1b[Z",
  backspace: "\x7f",
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  home: "\x1b[H",
  end: "\x1b[F",
  pageup: "\x1b[5~",
  pagedown: "\x1b[6~",
  space: " ",
  "ctrl+c": "\x03",
  "ctrl+l": "\x0c",
  "ctrl+u": "\x15",
  "ctrl+w": "\x17",
  "ctrl+z": "\x1a",
};

const realTimeout = setTimeout;
const breathe = (ms = 0) => new Promise((resolve) => realTimeout(resolve, ms));

/** Retries a check in real time. `expect.poll` would move the test's clock. */
export async function eventually(check) {
  for (const deadline = Date.now() + 60_000; ; await breathe(10)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** The real UI on a made-up terminal. The clock of its key guard moves only when the test says so. */
export function openUi(review, { columns = 80, rows = 24 } = {}) {
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  const screen = new ScreenText();
  const input = Object.assign(new PassThrough(), { isTTY: true, isRaw: false });
  input.setRawMode = (isRaw) => Object.assign(input, { isRaw });
  const write = (chunk, _encoding, done) => done(void screen.write(chunk));
  const output = Object.assign(new Writable({ write, decodeStrings: false }), { isTTY: true, columns, rows });
  const abort = new AbortController();
  const ui = {
    screen,
    input,
    abort,
    controls: undefined,
    ended: undefined,
    sees: (text) => eventually(() => expect(screen.text).toMatch(text)),
    lacks: (text) => eventually(() => expect(screen.text).not.toMatch(text)),
    /** Lets time pass, and the UI catch up. */
    async wait(ms) {
      vi.advanceTimersByTime(ms);
      await breathe();
      await new Promise(setImmediate);
    },
    /** Bytes as they are, at this very moment. */
    async send(bytes) {
      input.write(bytes);
      await ui.wait(0);
    },
    /** Each key as a person presses it who has had time to look. */
    async press(...names) {
      for (const name of names) {
        await ui.wait(SETTLE_MS);
        await ui.send(KEYS[name] ?? name);
        await ui.wait(NEXT_REPEAT_MS);
      }
    },
    resize(width, height) {
      Object.assign(output, { columns: width, rows: height }).emit("resize");
    },
  };
  ui.ended = runUi(review, {
    input,
    output,
    signal: abort.signal,
    onOpen: (controls) => Object.assign(ui, { controls }),
  });
  onTestFinished(async () => {
    abort.abort();
    await ui.ended;
    vi.useRealTimers();
  });
  return ui;
}
