import { createHash } from "node:crypto";
import type { CallStep } from "../clients/transcripts/format.ts";

/**
 * Knows the calls that a resumed or forked session copied from an earlier transcript. It is a hash table of 48-bit
 * digests, in which a million calls take 16 MB. A `Set` would take several times that.
 */
export class SeenCalls {
  private slots = new Float64Array(1024);
  private count = 0;

  /** Remembers a call. One without an id is always new. */
  isNew({ id, call, cwd }: CallStep): boolean {
    if (id === "") return true;
    const start = JSON.stringify([id, cwd, call.tool, Object.values(call.arguments).map(startOf)]);
    if (!this.add(1 + createHash("sha1").update(start).digest().readUIntBE(0, 6))) return false;
    if (2 * this.count > this.slots.length) {
      const digests = this.slots;
      [this.slots, this.count] = [new Float64Array(2 * digests.length), 0];
      for (const digest of digests) if (digest !== 0) this.add(digest);
    }
    return true;
  }

  private add(digest: number): boolean {
    const { slots } = this;
    let at = digest % slots.length;
    while (slots[at] !== 0 && slots[at] !== digest) at = (at + 1) % slots.length;
    if (slots[at] === digest) return false;
    slots[at] = digest;
    this.count++;
    return true;
  }
}

/** Some model providers number their calls from 1 in each session, so the id alone does not tell calls apart. */
function startOf(value: unknown): string {
  return typeof value === "string" ? value.slice(0, 1000) : typeof value;
}
