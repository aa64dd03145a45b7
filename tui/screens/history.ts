import type { History, ReplayReport, Revision, RevisionDetail } from "../../src/review/review.ts";
import { blankPane, Fetched, Scroller } from "../detail.ts";
import { confirm, pager } from "../dialogs.ts";
import { List } from "../list.ts";
import { type Binding, type Host, inside, type Layout, type Pane, type Screen, type Size, split } from "../screen.ts";
import { type Line, type Piece, spread, wrap } from "../text.ts";
import { chartPane } from "../views/chart.ts";
import { directionWord, revisionLines, revisionName } from "../views/revision.ts";
import { clock, dateAndTime } from "../views/words.ts";

type Entry = Revision | (History["failedRuns"][number] & { readonly kind: "run" });

const keyOf = ({ kind, id }: Entry): string => `${kind}:${id}`;
const CHART_ROWS = 6;

/** Every version of the rules, the proposals that wait, and the runs of evolution that failed. */
export class HistoryScreen implements Screen {
  private readonly list = new List<Entry>(keyOf);
  private readonly detail = new Fetched<RevisionDetail>();
  private readonly replay = new Fetched<ReplayReport>();
  private readonly scroller = new Scroller();
  private history: History = { revisions: [], failedRuns: [], days: [] };
  /** Set after the person asks for a change, so that the next new entry is selected when it appears. */
  private awaitingNewest = false;

  constructor(private readonly host: Host) {}

  enter(): void {
    this.list.reset();
    this.detail.expire();
    this.replay.expire();
  }

  async refresh(): Promise<void> {
    this.history = await this.host.review.history();
    const runs = this.history.failedRuns.map((run): Entry => ({ ...run, kind: "run" }));
    const waits = (entry: Entry): number => Number(entry.kind === "proposal");
    const known = new Set(this.list.items.map(keyOf));
    this.list.set([...this.history.revisions, ...runs].sort((a, b) => waits(b) - waits(a) || b.at - a.at));
    const newest = this.list.items.findIndex((entry) => !known.has(keyOf(entry)));
    if (this.awaitingNewest && newest >= 0) [this.list.index, this.awaitingNewest] = [newest, false];
    await this.loadSelected();
  }

  private async loadSelected(): Promise<void> {
    const entry = this.list.selected;
    if (!entry || entry.kind === "run") return;
    const { review } = this.host;
    const ref = { kind: entry.kind, id: entry.id };
    await this.detail.load(keyOf(entry), () => review.revision(ref));
    this.host.afterDraw(() => this.replay.load(keyOf(entry), () => review.replay(ref)));
  }

  bindings(): Binding[] {
    const { host } = this;
    const entry = this.list.selected;
    const evolve = (): void => {
      this.awaitingNewest = true;
      host.act(() => host.review.evolve().then(() => undefined));
    };
    const moved = (): void => {
      this.awaitingNewest = false;
      host.load(() => this.loadSelected());
    };
    return [
      ...(entry && entry.kind !== "run" ? this.revisionBindings(entry) : []),
      {
        keys: ["e"],
        label: "evolve now",
        help: "Evolve the rules from the labels now",
        changesRules: true,
        run: evolve,
      },
      this.scroller.binding,
      ...this.list.bindings(moved),
    ];
  }

  private revisionBindings(revision: Revision): Binding[] {
    const { host } = this;
    const { id, kind, active, direction } = revision;
    const confirmed = (
      key: string,
      verb: string,
      help: string,
      question: string,
      work: () => Promise<string>,
    ): Binding => ({
      keys: [key],
      label: verb,
      help,
      changesRules: true,
      run: () => host.open(confirm(host, verb, question, work)),
    });
    const made = ({ version }: { version: number }): string => {
      this.awaitingNewest = true;
      return `Version ${version} is now active`;
    };
    const bindings: Binding[] = [];
    if (kind === "proposal") {
      bindings.push(
        confirmed(
          "a",
          "accept",
          "Make the proposal the active version",
          `Accept proposal ${id}? It ${direction} the rules.\n${revision.summary}`,
          () => host.review.accept({ proposal: id }).then(made),
        ),
        confirmed(
          "x",
          "reject",
          "Turn the proposal down",
          `Reject proposal ${id}?\nIt will not come back without new labels.`,
          () => host.review.reject({ proposal: id }).then(() => `Rejected proposal ${id}`),
        ),
      );
    } else if (!active) {
      bindings.push(
        confirmed(
          "b",
          "roll back",
          "Make a new version equal to the selected one",
          `Roll back to version ${id}?\nThis adds a version equal to it; the later ones stay in the history.`,
          () => host.review.rollBack({ version: id }).then(made),
        ),
      );
    }
    const detail = this.detail.for(keyOf(revision));
    if (detail) {
      const lines = (width: number): Line[] => revisionLines(detail, this.replay.for(keyOf(revision)), width, true);
      bindings.push({
        keys: ["enter"],
        label: "view",
        help: "Open it in the pager",
        run: () => host.open(pager(host, titleOf(revision), lines)),
      });
    }
    return bindings;
  }

  layout(size: Size): Layout {
    const column = ({ width, height }: Size): Pane[] => {
      const chart = height > 3 * CHART_ROWS ? CHART_ROWS + 2 : height >= 6 ? 3 : 0;
      const list = this.list.pane({ width, height: height - chart }, [["Versions", "bold"]], row, []);
      return chart > 0 ? [list, chartPane({ width, height: chart }, this.history)] : [list];
    };
    const listRows = Math.min(this.list.items.length, Math.floor(size.height / 5));
    return split(size, listRows + 3, column, (room) => this.entryPane(room));
  }

  private entryPane(size: Size): Pane {
    const entry = this.list.selected;
    if (!entry) return blankPane(size);
    const { width } = inside(size);
    const status: Line = [[dateAndTime(entry.at), "dim"]];
    if (entry.kind === "run") {
      const lines = [entry.detail, "", "The rules were not changed. Press e to try again."].flatMap((text) =>
        wrap([text], width),
      );
      return { ...this.scroller.pane(keyOf(entry), size, [["Failed run of evolution", "alarm"]], lines), status };
    }
    const detail = this.detail.for(keyOf(entry));
    const lines = detail ? revisionLines(detail, this.replay.for(keyOf(entry)), width, false) : [];
    return { ...this.scroller.pane(keyOf(entry), size, titleOf(entry), lines), status };
  }
}

function titleOf(revision: Revision): Line {
  return [[revisionName(revision), "bold"], ` by ${revision.author}`, [revision.active ? " · active" : "", "good"]];
}

function row(entry: Entry, width: number): Line {
  const time: Piece = [` ${clock(entry.at)} `, "dim"];
  if (entry.kind === "run") return [["run ", "bad"], time, ["failed   ", "bad"], entry.detail];
  const waits = entry.kind === "proposal";
  const name = `${waits ? "p" : "v"}${entry.id}`.padEnd(4);
  const state: Line = waits
    ? [["proposal", "warn"]]
    : entry.active
      ? [["active", "good"]]
      : [[entry.author.slice(0, 12), "dim"]];
  return spread([[name, "bold"], time, directionWord(entry), " ", entry.summary], state, width);
}
