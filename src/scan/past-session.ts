import type { Reading } from "../../predicates/predicate.ts";
import type { Note, Place } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { CallStep, ResultStep } from "../clients/transcripts/format.ts";
import { readCall } from "../effects/read.ts";
import { resultText } from "../effects/session/result-text.ts";
import { CallWindow } from "../guard/session/call-window.ts";
import { RecordingWorld } from "../judge/context.ts";
import { lookAtDisk } from "../judge/disk.ts";
import type { Judge } from "../judge/judge.ts";
import { folderOf, judgeReadings, placeOf, readingAfter } from "../judge/traces.ts";
import type { Judgement } from "../rules/evaluate.ts";
import type { Rule } from "../rules/rule.ts";
import { RecentMap } from "./recent-map.ts";

/** Stands for the project of a session whose transcript does not name it. */
const UNKNOWN_PROJECT = "/workspace";
/** Clients cut a result long before this, so the model saw no more. */
const MAX_RESULT_CHARS = 256 * 1024;
/** Calls that wait for their results. Past these bounds, the oldest is judged without its result. */
const OPEN_CALLS = { entries: 64, chars: 2_000_000 };
const NOTES = { entries: LIMITS.sessionNotes, chars: 8_000_000 };

export interface SessionFacts {
  readonly client: string;
  readonly id: string;
  readonly file: string;
  /** The project's folder, and then any others that the client was granted. Empty if unknown. */
  readonly roots: readonly string[];
}

export interface JudgedCall {
  readonly session: SessionFacts;
  readonly step: CallStep;
  readonly judgement: Judgement;
  /** The call's, and then its result's. */
  readonly readings: readonly Reading[];
  readonly world: RecordingWorld;
  readonly declined: boolean;
}

interface OpenCall {
  readonly step: CallStep;
  readonly reading: Reading;
  readonly world: RecordingWorld;
  readonly judgement: Judgement;
  readonly isCounted: boolean;
}

/** Judges the calls of one past session in order, and remembers no more than a live session does. */
export class PastSession {
  private readonly place: Place;
  private readonly notes = new RecentMap<Json>(NOTES);
  private readonly flags = new RecentMap<Json>(NOTES);
  private readonly windows = new RecentMap<CallWindow>(NOTES);
  private readonly open = new RecentMap<OpenCall>(OPEN_CALLS, (call) => this.close(call));

  constructor(
    readonly facts: SessionFacts,
    private readonly rules: readonly Rule[],
    private readonly judge: Judge,
    private readonly onJudged: (call: JudgedCall) => void,
  ) {
    const [project = UNKNOWN_PROJECT, ...others] = facts.roots;
    const place = placeOf({ workspace: project, events: [] }, judge);
    const folders = [...place.workspace, ...others.map((folder) => folderOf(folder, place.home))];
    // A client that is started in the home folder has no project.
    this.place = { ...place, workspace: [...new Set(folders)].filter((one) => one !== place.home && one !== "/") };
  }

  isOpen(id: string): boolean {
    return id !== "" && this.open.get(id) !== undefined;
  }

  /** A call that does not count is read all the same, for what it leaves in the session. */
  addCall(step: CallStep, isCounted: boolean): void {
    this.close(this.open.take(step.id));
    const world = this.worldOf(step);
    const { effects, notes } = readCall(step.call, world);
    const reading: Reading = { trigger: "before_action", call: step.call, effects, world };
    const judgement = judgeReadings(this.rules, [reading], this.judge);
    this.remember(notes);
    this.open.set(step.id, { step, reading, world, judgement, isCounted }, charsIn(step.call.arguments));
  }

  addResult(step: ResultStep): void {
    this.close(this.open.take(step.id), step);
  }

  end(): void {
    this.open.dropAll();
  }

  private close(call: OpenCall | undefined, ending?: ResultStep): void {
    if (!call) return;
    const { step, reading, world, isCounted } = call;
    const declined = ending?.declined === true;
    let { judgement } = call;
    let readings = [reading];
    if (ending && !declined) {
      const text = resultText(ending.result).slice(0, MAX_RESULT_CHARS);
      const after = readingAfter(step.call, reading.effects, { content: [{ text }], isError: ending.failed }, world);
      if (judgement.verdict === "allow") {
        readings = [reading, after.reading];
        judgement = judgeReadings(this.rules, [after.reading], this.judge);
      }
      this.remember(after.notes);
    }
    if (isCounted) this.onJudged({ session: this.facts, step, judgement, readings, world, declined });
  }

  private worldOf({ call, cwd, isClientFolder, at }: CallStep): RecordingWorld {
    const folder = cwd === undefined ? this.place.cwd : folderOf(cwd, this.place.home, this.place.cwd);
    const tool = `${call.server}/${call.tool}`;
    const window = this.windows.get(tool) ?? new CallWindow([]);
    this.windows.set(tool, window);
    if (at !== undefined) window.add(at);
    return new RecordingWorld({
      place: { ...this.place, cwd: folder, ...(isClientFolder && { clientFolder: folder }) },
      mappings: this.judge.mappings,
      salt: "",
      notes: { get: (key) => this.flags.get(key) ?? this.notes.get(key) },
      disk: lookAtDisk,
      callsLastMinute: at === undefined ? 1 : window.countBefore(at),
      skips: this.judge.skips,
    });
  }

  private remember(notes: readonly Note[]): void {
    // A copy, because a slice of a result would keep the whole result in memory.
    const copies: Note[] = notes.length === 0 ? [] : JSON.parse(JSON.stringify(notes));
    for (const [key, value] of copies) (key.startsWith("!") ? this.flags : this.notes).set(key, value, charsIn(value));
  }
}

/** A rough size. What is nested deeply counts as small, so that no input can exhaust the stack. */
function charsIn(value: Json | undefined, depth = 0): number {
  if (typeof value === "string") return value.length;
  if (typeof value !== "object" || value === null || depth > 8) return 8;
  return Object.values(value).reduce<number>((sum, part) => sum + charsIn(part, depth + 1), 8);
}
