import { InputError } from "../src/base/errors.ts";
import type { Review } from "../src/review/review.ts";
import { App } from "./app.ts";
import type { ScreenName } from "./screen.ts";
import type { Streams } from "./terminal.ts";

/** Lets the demo drive the UI. */
export interface UiControls {
  /** Shows these lines above the screens, replacing any earlier ones. */
  narrate(lines: readonly string[]): void;
  show(screen: ScreenName): void;
}

export interface UiOptions extends Partial<Streams> {
  /** Closes the UI. */
  readonly signal?: AbortSignal;
  onOpen?(ui: UiControls): void;
}

const NO_TERMINAL = `the UI needs a terminal
help: without one, use \`autospec pending\`, \`approve ID\`, \`deny ID\`, \`log\`, \`label\`, \`resume\`, \`rules show\` and \`history\``;

/** Shows the UI until the person quits, and leaves the terminal as it was. Throws `InputError` without a terminal. */
export async function runUi(review: Review, options: UiOptions = {}): Promise<void> {
  const { input = process.stdin, output = process.stdout, signal, onOpen } = options;
  if (!input.isTTY || !output.isTTY || process.env.TERM === "dumb") throw new InputError(NO_TERMINAL);
  const renderer = (await importFrame()).inkRenderer(!process.env.NO_COLOR);
  let quit = (): void => {};
  const ended = new Promise<void>((resolve) => {
    quit = resolve;
  });
  const app = new App(review, renderer, { input, output }, () => quit());
  signal?.addEventListener("abort", quit);
  try {
    app.start();
    onOpen?.(app);
    if (!signal?.aborted) await ended;
  } finally {
    signal?.removeEventListener("abort", quit);
    await app.stop();
    renderer.close();
  }
}

/** React picks its build as it loads. The one for development is slower, and keeps a record of every frame. */
async function importFrame(): Promise<typeof import("./frame.tsx")> {
  if (process.env.NODE_ENV !== undefined) return import("./frame.tsx");
  process.env.NODE_ENV = "production";
  try {
    return await import("./frame.tsx");
  } finally {
    delete process.env.NODE_ENV;
  }
}
