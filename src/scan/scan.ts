import { InputError } from "../base/errors.ts";
import type { JsonObject } from "../base/json.ts";
import type { Folders } from "../clients/client.ts";
import { grantedFolders } from "../clients/hook/settings.ts";
import { TRANSCRIPT_FORMATS, type TranscriptFile } from "../clients/transcripts/find.ts";
import type { CallStep, SessionStep, TranscriptFormat, TranscriptStep } from "../clients/transcripts/format.ts";
import { rowsOf } from "../clients/transcripts/rows.ts";
import type { Judge } from "../judge/judge.ts";
import type { Rule } from "../rules/rule.ts";
import { ScanCounts } from "./counts.ts";
import { HeldGroups } from "./held-groups.ts";
import { PastSession } from "./past-session.ts";
import { SeenCalls } from "./seen-calls.ts";

export interface ScanRequest {
  readonly rules: readonly Rule[];
  readonly judge: Judge;
  readonly folders: Folders;
  /** Transcripts of other clients are passed over. */
  readonly formats: readonly TranscriptFormat[];
  /** Earlier calls do not count. */
  readonly since: number;
  /** Called often, with the bytes read so far. */
  onProgress(bytes: number, calls: number): void;
}

/** Judges past calls as the guard would have. It only reads: nothing is run, stored or labelled. */
export class Scan {
  readonly counts = new ScanCounts();
  readonly groups: HeldGroups;
  private readonly seen = new SeenCalls();
  private session: PastSession | undefined;
  private bytes = 0;

  constructor(private readonly request: ScanRequest) {
    this.groups = new HeldGroups(request.rules, request.judge);
  }

  async read({ path }: TranscriptFile): Promise<void> {
    try {
      await this.readRows(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.counts.problems.push(error.message);
    }
    this.session?.end();
    this.session = undefined;
  }

  private async readRows(file: string): Promise<void> {
    const { request, counts } = this;
    const onBytes = (count: number): void => {
      this.bytes += count;
      request.onProgress(this.bytes, counts.total.calls);
    };
    let format: TranscriptFormat | undefined;
    let stepsIn: ((row: JsonObject) => Iterable<TranscriptStep>) | undefined;
    for await (const row of rowsOf(file, onBytes)) {
      if (typeof row === "string") {
        counts.skipped[row]++;
        continue;
      }
      format ??= TRANSCRIPT_FORMATS.find((one) => one.recognises(row));
      if (!format) continue;
      if (!request.formats.includes(format)) return;
      stepsIn ??= format.reader(file);
      for (const step of stepsIn(row)) {
        if (step.kind === "session") await this.startSession(step, format, file);
        else if (step.kind === "call") this.addCall(step, format);
        else if (step.kind === "result") this.session?.addResult(step);
        else counts.skipped.unknown++;
      }
    }
    if (format) counts.files++;
  }

  private async startSession({ id, roots }: SessionStep, { dialect }: TranscriptFormat, file: string): Promise<void> {
    const { rules, judge, folders } = this.request;
    const [project] = roots;
    const granted = project === undefined ? [] : await grantedFolders(dialect.client, { ...folders, project });
    const facts = { client: dialect.client.name, id: id ?? file, file, roots: [...roots, ...granted] };
    this.session?.end();
    this.session = new PastSession(facts, rules, judge, (judged) => {
      this.counts.add(facts, judged.step.at, judged.judgement);
      if (judged.judgement.verdict !== "allow") this.groups.add(judged);
    });
  }

  private addCall(step: CallStep, { dialect }: TranscriptFormat): void {
    const { session } = this;
    if (!session) return;
    const isNew = this.seen.isNew(step);
    if (!isNew && session.isOpen(step.id)) return;
    const isCounted = isNew && (step.at ?? Number.POSITIVE_INFINITY) >= this.request.since;
    const { server, tool } = step.call;
    if (server !== dialect.client.name || !dialect.conversationTools.test(tool)) session.addCall(step, isCounted);
    else if (isCounted) this.counts.add(session.facts, step.at);
  }
}
