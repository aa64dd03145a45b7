import { type Draft, editDraft } from "../src/base/editor.ts";
import { InputError, messageOf } from "../src/base/errors.ts";
import type { Overview, Review } from "../src/review/review.ts";
import { pager } from "./dialogs.ts";
import { Feed } from "./feed.ts";
import type { Frame, Renderer } from "./frame.tsx";
import { KeyGuard } from "./key-guard.ts";
import type { Key } from "./keys.ts";
import type { Binding, Dialog, Host, Screen, ScreenName } from "./screen.ts";
import { Activity } from "./screens/activity/activity.ts";
import { Approvals } from "./screens/approvals/approvals.ts";
import { Habits } from "./screens/habits/habits.ts";
import { HistoryScreen } from "./screens/history.ts";
import { RulesScreen } from "./screens/rules.ts";
import { StatsScreen } from "./screens/stats.ts";
import { evolutionNews, Status } from "./status.ts";
import { type Streams, Terminal } from "./terminal.ts";
import { type Line, type Style, wrap } from "./text.ts";
import { helpLines, keyBar, keyName, SCREENS, screenTitle, tabBar } from "./views/bars.ts";

/** A screen keeps refetching for this long after a change, because a call's outcome is recorded a moment after the call. */
const REFETCH_FOR_MS = 1500;
const SMALLEST = { width: 44, height: 15 };

/** Joins the terminal, the screens and a Review: routes keys, and draws when something has changed. */
export class App implements Host {
  private overview: Overview | undefined;
  private readonly terminal: Terminal;
  private readonly feed: Feed;
  private readonly guard = new KeyGuard(() => this.redraw());
  private readonly approvals = new Approvals(this);
  private readonly screens: Readonly<Record<ScreenName, Screen>>;
  private current: ScreenName = "approvals";
  private dialog: Dialog | undefined;
  private narration: readonly string[] = [];
  private readonly status = new Status();
  private drawing: NodeJS.Immediate | undefined;
  private deferred: (() => Promise<unknown>) | undefined;
  private drawn = "";
  /** A digest of the store's state and when it last changed. While it stays the same, the screen is not refetched. */
  private lastChange = { stamp: "", at: 0 };

  constructor(
    readonly review: Review,
    private readonly renderer: Renderer,
    streams: Streams,
    private readonly quit: () => void,
  ) {
    const habits = new Habits(this);
    const showHabits = (rule: string): void => {
      this.show("habits");
      habits.filterBy(`@${rule}`);
    };
    this.screens = {
      approvals: this.approvals,
      activity: new Activity(this),
      rules: new RulesScreen(this, showHabits),
      history: new HistoryScreen(this),
      habits,
      stats: new StatsScreen(this),
    };
    this.terminal = new Terminal(streams, {
      key: (key) => this.press(key),
      cleared: () => this.repaint(),
      ended: quit,
    });
    this.feed = new Feed(review, {
      fetch: () => this.fetch(),
      isVisible: () => this.terminal.visible,
      changed: () => this.redraw(),
    });
  }

  start(): void {
    this.terminal.open();
    this.feed.open();
  }

  async stop(): Promise<void> {
    this.guard.shown(undefined);
    this.terminal.close();
    await this.feed.close();
  }

  show(name: ScreenName): void {
    [this.current, this.dialog] = [name, undefined];
    this.screen.enter?.();
    this.refresh();
  }

  narrate(lines: readonly string[]): void {
    this.narration = lines;
    this.redraw();
  }

  say(message: string, style: Style = "good"): void {
    this.status.say(message, style);
    this.redraw();
  }

  act(work: () => Promise<string | undefined>): void {
    work()
      .then((message) => message && this.say(message))
      .catch((error) =>
        this.say(error instanceof InputError ? error.message : `That failed: ${messageOf(error)}`, "alarm"),
      )
      .finally(() => this.refresh());
  }

  refresh(): void {
    this.lastChange = { stamp: "", at: 0 };
    this.feed.refresh();
  }

  load(fetch: () => Promise<unknown>): void {
    this.feed.load(`${this.current} selection`, fetch);
  }

  afterDraw(fetch: () => Promise<unknown>): void {
    this.deferred = fetch;
  }

  open(dialog?: Dialog): void {
    this.dialog = dialog;
  }

  edit(text: string, fileName: string): Promise<Draft> {
    return this.lend(() => editDraft(text, fileName));
  }

  bell(): void {
    this.terminal.bell();
  }

  private get screen(): Screen {
    return this.screens[this.current];
  }

  private get narrationRows(): Line[] {
    return this.narration.flatMap((line) => wrap([[line, "key"]], this.terminal.size.width, [" "]));
  }

  private get tooSmall(): boolean {
    const { width, height } = this.terminal.size;
    return width < SMALLEST.width || height - this.narrationRows.length < SMALLEST.height;
  }

  private async fetch(): Promise<void> {
    const before = this.overview;
    const [left, overview] = await Promise.all([this.approvals.refreshQueue(), this.review.overview()]);
    this.overview = overview;
    if (left && this.current === "approvals") await this.approvals.explainLeaving(left);
    const news = before && evolutionNews(before, overview);
    if (news) this.say(news, "accent");
    const stamp = `${overview.stamp} ${this.approvals.stamp}`;
    if (stamp !== this.lastChange.stamp) this.lastChange = { stamp, at: Date.now() };
    const { current, screen } = this;
    if (Date.now() - this.lastChange.at < REFETCH_FOR_MS) this.feed.load(current, () => screen.refresh());
  }

  /** Hands the terminal to an editor or the shell. Meanwhile the store counts this UI as closed. */
  private lend<Result>(use: () => Result): Promise<Result> {
    this.guard.shown(undefined);
    return this.terminal.lend(async () => {
      await this.feed.attend();
      return use();
    });
  }

  private globalBindings(): Binding[] {
    const turn = (key: string): void => {
      const step = key === "tab" ? 1 : -1;
      const index = /\d/.test(key) ? Number(key) - 1 : (SCREENS.indexOf(this.current) + step) % SCREENS.length;
      this.show(SCREENS.at(index) ?? this.current);
    };
    const help = (): void => {
      const groups = {
        [screenTitle(this.current)]: this.offered(this.screen.bindings()),
        Everywhere: this.globalBindings(),
      };
      this.open(pager(this, [["Keys", "bold"]], (width) => helpLines(groups, width)));
    };
    const suspend = (): void => {
      if (process.platform === "win32") this.status.ignored("Ignored ctrl+z: Windows cannot suspend a program");
      else void this.lend(() => process.kill(0, "SIGTSTP"));
    };
    return [
      { keys: ["?"], label: "help", help: "Explain the keys", run: help },
      { keys: ["q", "ctrl+c"], label: "quit", help: "Quit. Held calls stay in the queue", run: this.quit },
      {
        keys: SCREENS.map((_, index) => String(index + 1)),
        help: "Go to the screen with that number",
        kind: "move",
        whyIdle: (key) => (SCREENS[Number(key) - 1] === this.current ? "this is that screen" : undefined),
        run: turn,
      },
      { keys: ["tab", "shift+tab"], help: "Go to the next or the previous screen", kind: "move", run: turn },
      { keys: ["ctrl+l"], help: "Draw the screen afresh", run: () => this.terminal.clear() },
      { keys: ["ctrl+z"], help: "Suspend", run: suspend },
    ];
  }

  /** Names the call, habit or question that an `answer` key would act on now. */
  private get subject(): string | undefined {
    return (this.dialog ?? this.screen).subject?.();
  }

  private mayUse({ changesRules }: Binding): boolean {
    return !changesRules || this.overview?.mayChangeRules !== false;
  }

  private offered(bindings: readonly Binding[]): Binding[] {
    return bindings.filter((binding) => this.mayUse(binding));
  }

  private press(key: Key): void {
    if (key.name === "ctrl+c" || (key.name === "q" && this.tooSmall)) this.quit();
    this.guard.pressed(key);
    this.redraw();
    this.status.keyWorked();
    if (this.tooSmall || this.dialog?.type?.(key)) return;
    const refusal = this.perform(key);
    if (refusal) this.status.ignored(refusal);
  }

  /** Does what the key is bound to, or says why not. */
  private perform(key: Key): string | undefined {
    const bindings = this.dialog?.bindings() ?? [...this.screen.bindings(), ...this.globalBindings()];
    const binding = bindings.find(({ keys }) => keys.includes(key.name));
    const ignored = (why: string | undefined): string | undefined => why && `Ignored ${keyName(key.name)}: ${why}`;
    if (binding?.kind !== "move" && (key.name === "paste" || key.bunched)) return "Pasted text is ignored";
    if (!binding) return ignored(`it does nothing here; ${this.dialog ? "esc goes back" : "? lists the keys"}`);
    if (!this.mayUse(binding)) return ignored("only an admin's token may change the rules");
    const idle = binding.whyIdle?.(key.name);
    if (idle) return ignored(idle);
    const run = (): void => binding.run(key.name);
    if (binding.kind === "answer") return ignored(this.guard.admit(this.subject, run));
    if (binding.kind !== "move" && this.guard.repeating) return ignored("the key is held down");
    if (binding.changesRules && this.guard.typing) return ignored("it came too soon after another key");
    run();
    return undefined;
  }

  private repaint(): void {
    this.drawn = "";
    this.redraw();
  }

  private redraw(): void {
    this.drawing ??= setImmediate(() => {
      this.drawing = undefined;
      if (this.terminal.visible) this.draw();
    });
  }

  private draw(): void {
    const frame = this.frame();
    const content = JSON.stringify(frame);
    if (content !== this.drawn) this.terminal.draw(this.renderer.render(frame));
    this.drawn = content;
    this.guard.shown(this.tooSmall ? undefined : this.subject);
    const { deferred } = this;
    this.deferred = undefined;
    if (deferred) this.feed.load("slow", deferred);
  }

  private frame(): Frame {
    const { width, height } = this.terminal.size;
    const above = [...this.narrationRows, tabBar(this.current, this.approvals.held, this.overview, width)];
    if (this.tooSmall) {
      const notice = `${this.approvals.held} held. The terminal is too small to show a call safely; q quits.`;
      return { width, height, above: wrap([notice], width).slice(0, height), layout: [], below: [] };
    }
    const status = this.status.rows(width, this.feed.failure, this.overview);
    const body = { width, height: height - above.length - status.length - 1 };
    const dialog = this.dialog?.pane(body);
    const layout = dialog?.height === body.height && dialog.width === width ? [] : this.screen.layout(body);
    const settled = this.guard.settledOn(this.subject);
    const keys = this.dialog
      ? keyBar(this.offered(this.dialog.bindings()), [], settled, width)
      : keyBar(this.offered(this.screen.bindings()), this.globalBindings(), settled, width);
    return { width, height, above, layout, dialog, below: [...status, keys] };
  }
}
