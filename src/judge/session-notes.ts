import type { Note } from "../base/call.ts";
import type { Json } from "../base/json.ts";

interface Entry {
  readonly value: Json;
  readonly step: number;
  readonly earlier: Entry | undefined;
}

/** The session notes of a trace. The learner runs predicates later, so each call gets a snapshot. */
export class SessionNotes {
  private readonly entries = new Map<string, Entry>();
  private step = 0;

  add(notes: readonly Note[]): void {
    this.step++;
    for (const [key, value] of notes) this.entries.set(key, { value, step: this.step, earlier: this.entries.get(key) });
  }

  snapshot(): { get(key: string): Json | undefined } {
    const { step } = this;
    return {
      get: (key) => {
        let entry = this.entries.get(key);
        while (entry && entry.step > step) entry = entry.earlier;
        return entry?.value;
      },
    };
  }
}
