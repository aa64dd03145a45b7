import { InputError } from "../base/errors.ts";
import { visible } from "../base/visible.ts";
import { grantOffer, offersFor, type Wish } from "../evolution/runs/granting/offers.ts";
import { judgeReadings } from "../judge/traces.ts";
import { type Actor, answerAfterGrant, wishFor } from "../review/offers.ts";
import type { Store } from "../store/store.ts";
import { activeVersion, rulesOf } from "../versions/versions.ts";
import { type AnswerOptions, namedCalls, printAnswers, whyNot } from "./answer.ts";
import { count, print } from "./output.ts";
import { currentUser, loadSetup } from "./setup.ts";

interface Grant {
  /** One for each line that was added to the rules. */
  readonly ids: readonly string[];
  readonly text: string;
  readonly version: number;
}

/** Grants the suggested habit for each call and approves it. If one is not held or has no habit, nothing is done. */
export async function approveAlways(
  store: Store,
  ids: readonly number[],
  { label, json, session }: AnswerOptions & { readonly session?: boolean },
): Promise<void> {
  const actor: Actor = { store, judge: (await loadSetup()).judge, by: currentUser() };
  const held = (await store.holds.queued()).map(({ id }) => id);
  const wishes = new Map<number, Wish>();
  for (const call of await namedCalls(store, ids)) {
    if (!held.includes(call.id)) throw new InputError(whyNot(call.id, call.answer));
    const wish = await wishFor(call, { does: "frees", session }, actor);
    const { offers, reason = "" } = await offersFor(store, actor.judge, wish);
    if (offers.length === 0) {
      const help = `help: nothing was answered; \`autospec approve ${call.id}\` approves it once`;
      throw new InputError(`no habit is on offer for call ${call.id}. ${visible(reason)}\n${help}`);
    }
    wishes.set(call.id, wish);
  }

  const grants = new Map<number, Grant>();
  for (const [id, wish] of wishes) {
    const grant = await grantUnlessCovered(actor, wish);
    if (!grant) continue;
    grants.set(id, grant);
    if (!json) print(`Granted in version ${grant.version}: ${visible(grant.text)}`);
  }
  const isLabelled = label && !session;
  const { approved, freed } = await answerAfterGrant(actor, { ids, held, label: isLabelled });
  const given = isLabelled ? "safe" : null;
  printAnswers(
    approved.map((id) => ({ id, approved: true, label: given, habit: grants.get(id) })),
    ids,
    json,
  );
  if (!json) {
    if (freed.length > 0) print(`${count(freed.length, "other held call")} may run too: ${freed.join(", ")}.`);
    const commands = [...grants.values()].flatMap((grant) => grant.ids).map((id) => `\`autospec habits forget ${id}\``);
    print(`To take it back: ${commands.join(", ")}`);
  }
  const missed = await namedCalls(
    store,
    ids.filter((id) => !approved.includes(id)),
  );
  if (missed.length > 0) throw new InputError(missed.map(({ id, answer }) => whyNot(id, answer)).join("\n"));
}

/** The habit for an earlier call may cover this one already. */
async function grantUnlessCovered({ store, judge }: Actor, wish: Wish): Promise<Grant | undefined> {
  const { rules } = rulesOf(await activeVersion(store));
  if (judgeReadings(rules, wish.readings, judge).verdict === "allow") return undefined;
  const { habits, sentence, version } = await grantOffer(store, judge, wish);
  return { ids: habits, text: `Allow ${sentence}`, version: version.version };
}
