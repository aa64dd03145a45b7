import type { CallContext, DiskEntry, Place, ToolDefinition } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import type { Survey } from "../effects/loss/stake.ts";
import { maskText, maskTokens } from "../effects/session/secrets.ts";
import type { ToolMapping } from "../effects/tools/mapping.ts";
import type { TextOf, TimeLimit, World } from "../effects/world.ts";
import { readSmallFile } from "./disk.ts";
import { RecordingSurvey, replayedSurvey } from "./survey/recorded.ts";

export interface WorldSources {
  readonly place: Place;
  readonly mappings: readonly ToolMapping[];
  readonly salt: string;
  readonly notes: { get(key: string): Json | undefined };
  readonly disk: (path: string) => DiskEntry;
  readonly survey?: Survey | undefined;
  readonly callsLastMinute: number;
  readonly caller?: string | undefined;
  readonly session?: string;
  readonly definition?: ToolDefinition;
  readonly previousDefinition?: ToolDefinition;
  readonly skips?: World["skips"];
  readonly timeSlice?: TimeLimit;
}

/** A world that records each note and path that is read, and gives the same answers after the session has changed. */
export class RecordingWorld implements World {
  readonly place: Place;
  readonly mappings: readonly ToolMapping[];
  readonly salt: string;
  readonly callsLastMinute: number;
  readonly caller: string | undefined;
  readonly session: string | undefined;
  readonly definition: ToolDefinition | undefined;
  readonly previousDefinition: ToolDefinition | undefined;
  readonly skips: World["skips"];
  readonly survey: RecordingSurvey | undefined;
  readonly timeSlice: TimeLimit | undefined;
  private readonly seenNotes = new Map<string, Json>();
  private readonly seenPaths = new Map<string, DiskEntry>();
  private answers: Map<string, readonly string[]> | undefined;

  constructor(private readonly around: WorldSources) {
    this.place = around.place;
    this.mappings = around.mappings;
    this.salt = around.salt;
    this.callsLastMinute = around.callsLastMinute;
    this.caller = around.caller;
    this.session = around.session;
    this.definition = around.definition;
    this.previousDefinition = around.previousDefinition;
    this.skips = around.skips;
    this.timeSlice = around.timeSlice;
    this.survey = around.survey && new RecordingSurvey(around.survey);
  }

  note(key: string): Json | undefined {
    const value = this.seenNotes.get(key) ?? this.around.notes.get(key);
    if (value !== undefined) this.seenNotes.set(key, value);
    return value;
  }

  disk(path: string): DiskEntry {
    const entry = this.seenPaths.get(path) ?? this.around.disk(path);
    this.seenPaths.set(path, entry);
    return entry;
  }

  consult(question: string, answer: (textOf: TextOf) => readonly string[]): readonly string[] {
    const known = this.answers?.get(question);
    if (known) return known;
    // `disk` decides what exists, so that a made-up world never reaches the real files.
    const lines = answer((path) => (this.around.disk(path).exists ? readSmallFile(path) : undefined));
    this.answers ??= new Map();
    this.answers.set(question, lines);
    return lines;
  }

  /** All that was read, for replay. `flags` are notes that predicates read: a future rule may need them, so all are kept. */
  context(flags: ReadonlyMap<string, Json>): CallContext {
    let disk: Record<string, DiskEntry> | undefined;
    for (const [path, entry] of this.seenPaths) {
      if (!entry.exists && entry.real === path) continue;
      // V8 keeps an object without a prototype as a dictionary, and so makes no hidden class for each path.
      disk ??= Object.create(null) as Record<string, DiskEntry>;
      disk[maskTokens(path, this)] = { real: maskTokens(entry.real, this), exists: entry.exists };
    }
    for (const [question, lines] of this.answers ?? []) {
      const masked = lines.map((line) => maskText(line, this));
      if (masked.length > 0) this.seenNotes.set(answerKey(maskTokens(question, this)), masked);
    }
    const mask = (text: string): string => maskTokens(text, this);
    return {
      place: this.place,
      notes: flags.size + this.seenNotes.size > 0 ? Object.fromEntries([...flags, ...this.seenNotes]) : undefined,
      disk,
      worktrees: this.survey?.recordedWorktrees(mask),
      losses: this.survey?.recordedLosses(mask),
      definition: this.definition,
      previousDefinition: this.previousDefinition,
      callsLastMinute: this.callsLastMinute,
      caller: this.caller,
      session: this.session,
    };
  }
}

/** A context keeps the answers of `consult` among its notes. */
const answerKey = (question: string): string => `answer:${question}`;

export const emptyDisk = (path: string): DiskEntry => ({ real: path, exists: false });

/** The world as a recorded call saw it. */
export function replayedWorld(context: CallContext, mappings: readonly ToolMapping[], skips?: World["skips"]): World {
  const notes = new Map(Object.entries(context.notes ?? {}));
  const disk = new Map(Object.entries(context.disk ?? {}));
  return {
    place: context.place,
    mappings,
    skips,
    salt: "",
    callsLastMinute: context.callsLastMinute ?? 1,
    caller: context.caller,
    session: context.session,
    definition: context.definition,
    previousDefinition: context.previousDefinition,
    survey: replayedSurvey(context),
    note: (key) => notes.get(key),
    disk: (path) => disk.get(path) ?? emptyDisk(path),
    consult: (question) => [notes.get(answerKey(question))].flat().filter((line) => typeof line === "string"),
  };
}
