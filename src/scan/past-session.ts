import type { Reading } from "../../predicates/predicate.ts";
import type { Note, Place } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { CallStep, ResultStep } from "../clients/transcripts/format.ts";
import { readCall } from "../effects/read.ts";
import { resultText } from "../effects/session/result-text.ts";
import { CallWindow } from "../guard/call-window.ts";
import { RecordingWorld } from "../judge/context.ts";
import { lookAtDisk } from "../judge/disk.ts";
import type { Judge } from "../judge/judge.ts";
import { skipsWeaknesses } from "../judge/specialities.ts";
import { folderOf, judgeReadings, placeOf, readingAfter } from "../judge/traces.ts";
import type { Judgement } from "../rules/evaluate.ts";
import type { Rule } from "../rules/rule.ts";

/** Stands for the project of a session whose transcript does not name it. */
const UNKNOWN_PROJECT = "/workspace";
/** Clients cut a result long before this, so the model saw no more. */
const MAX_RESULT_CHARS = 256 * 1024;
/** Calls that wait for their results at one time. Past this, the oldest is judged without its result. */
const MAX_OPEN_CALLS = 32;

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
  readonly counts: boolean;
}

/** Judges the calls of one past session in order, and remembers no more than a live session does. */
export class PastSession {
  private readonly place: Place;
  private readonly notes = new Map<string, Json>();
  private readonly flags = new Map<string, Json>();
  private readonly windows = new Map<string, CallWindow>();
  private readonly open = new Map<string, OpenCall>();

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
    return id !== "" && this.open.has(id);
  }

  /** A call that does not count is read all the same, for what it leaves in the session. */
  addCall(step: CallStep, counts: boolean): void {
    this.close(step.id);
    const world = this.worldOf(step);
    const { effects, notes } = readCall(step.call, world);
    const reading: Reading = { trigger: "before_action", call: step.call, effects, world };
    const judgement = judgeReadings(this.rules, [reading], this.judge);
    this.open.set(step.id, { step, reading, world, judgement, counts });
    this.remember(notes);
    if (this.open.size > MAX_OPEN_CALLS) this.close(this.open.keys().next().value ?? "");
  }

  addResult(step: ResultStep): void {
    this.close(step.id, step);
  }

  end(): void {
    for (const id of [...this.open.keys()]) this.close(id);
  }

  private close(id: string, ending?: ResultStep): void {
    const call = this.open.get(id);
    if (!call) return;
    this.open.delete(id);
    const { step, reading, world, counts } = call;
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
    if (counts) this.onJudged({ session: this.facts, step, judgement, readings, world, declined });
  }

  private worldOf({ call, cwd, isClientFolder, at }: CallStep): RecordingWorld {
    const folder = cwd === undefined ? this.place.cwd : folderOf(cwd, this.place.home, this.place.cwd);
    const tool = `${call.server}/${call.tool}`;
    const window = this.windows.get(tool) ?? new CallWindow([]);
    keepRecent(this.windows, tool, window);
    if (at !== undefined) window.add(at);
    return new RecordingWorld({
      place: { ...this.place, cwd: folder, ...(isClientFolder && { clientFolder: folder }) },
      mappings: this.judge.mappings,
      salt: "",
      notes: { get: (key) => this.flags.get(key) ?? this.notes.get(key) },
      disk: lookAtDisk,
      callsLastMinute: at === undefined ? 1 : window.countBefore(at),
      skipsWeaknesses: skipsWeaknesses(this.judge),
    });
  }

  private remember(notes: readonly Note[]): void {
    // A copy, because a slice of a result would keep the whole result in memory.
    const copies: Note[] = notes.length === 0 ? [] : JSON.parse(JSON.stringify(notes));
    for (const [key, value] of copies) keepRecent(key.startsWith("!") ? this.flags : this.notes, key, value);
  }
}

function keepRecent<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > LIMITS.sessionNotes) map.delete(map.keys().next().value ?? "");
}
