import type { Judge } from "../judge/judge.ts";
import { ruleWarnings } from "../judge/lint/lint.ts";
import type { VersionRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";

const CALLS_SEEN = 1000;

/** Lint warnings for a version's rules. Server and tool names are checked against the store's recent calls. */
export async function versionWarnings(
  store: Store,
  judge: Judge,
  { version, text }: VersionRecord,
  file = `version ${version}`,
): Promise<string[]> {
  return ruleWarnings(text, file, judge, await store.calls.list({ limit: CALLS_SEEN }));
}
