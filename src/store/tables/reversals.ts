import type { Reversal } from "../records.ts";
import { run, type Steps } from "../sql.ts";
import type { TakeBack } from "../store.ts";
import { subjectTrace } from "./label-rows.ts";
import { oweRun } from "./runs.ts";
import { activeVersionRow, addVersion } from "./versions.ts";

/** Called before each transaction that may contain a reversal, so that the rule parser is loaded only then. */
export type TakeBackSource = () => Promise<TakeBack | undefined>;

/** Runs in the transaction that raised the labels' stamp, so that no call sees both the label and the habit. */
export function* reverse(reversals: readonly Reversal[], takeBack: TakeBack | undefined): Steps {
  if (reversals.length === 0) return;
  yield* run("UPDATE meta SET last_reversal = label_revision");
  const active = takeBack && (yield* activeVersionRow());
  const suspension = active && takeBack(active, reversals.length);
  if (!suspension) return;
  for (const reversal of reversals) {
    if (suspension.isComplete) break;
    const trace = yield* subjectTrace(reversal.ref);
    if (trace) suspension.consider(reversal, trace);
  }
  const version = suspension.version();
  if (!version) return;
  yield* addVersion(version);
  yield* oweRun();
}
