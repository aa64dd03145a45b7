import { messageOf } from "../base/errors.ts";
import type { Choice, Form, Peer, Waiting } from "./decision.ts";
import type { Case } from "./enforce.ts";
import { formText } from "./form-text.ts";
import type { HoldEnd } from "./hold-queue.ts";
import type { Services } from "./services.ts";

/** The habit that "always" grants. Evolution lies above the guard, so this is handed in. */
export interface HabitOffers {
  /** The habit for a held call as a sentence, or undefined if its rules offer none. */
  offer(callId: number): Promise<string | undefined>;
  /** Grants the habit, if it is still the one that `offer` gave as `sentence`. */
  grant(callId: number, sentence: string, by: string): Promise<void>;
}

/** Holds a call. The result has a `form` if the call has ended so that the client can show it and repeat the call. */
type Held = HoldEnd & { readonly form?: Form };

/**
 * Holds a call, and with no UI open also asks about it in a form in the client. An answer there goes through the
 * queue like any other, so the first one wins.
 */
export async function holdAndAsk(services: Services, matter: Case): Promise<Held> {
  const { store, queue } = services;
  const { record, digest, waiting, peer } = matter;
  const hold = (changes: Partial<Waiting>): Promise<HoldEnd> =>
    queue.hold({ ...record, outcome: "held" }, digest, { ...waiting, revoked: peer.revoked, ...changes });
  const { showForm, repeatsWithForm, answered } = waiting.asking ?? {};
  if (!(showForm || repeatsWithForm) || !mayAsk(services, peer)) return hold({});

  // The digest ties the answer to the call that was shown, and to its client.
  if (answered && (await store.holds.find(record.session, digest)) === answered.id) {
    await answer(services, matter, answered, answered.choice);
    return hold({});
  }
  if (await store.holds.isAttended()) return hold({});
  if (!showForm) {
    const held = await hold({ defersAtOnce: true, onHold: () => undefined });
    return held.end === "deferred" ? { ...held, form: await formFor(services, matter, held.holdId) } : held;
  }

  const ended = new AbortController();
  const show = async (id: number): Promise<void> => {
    const form = await formFor(services, matter, id);
    // The repeat of a call may find its answer waiting.
    const isSettled = (await store.holds.settled([id])).length > 0;
    if (!isSettled && !ended.signal.aborted) await answer(services, matter, form, await showForm(form, ended.signal));
  };
  const onHold: Waiting["onHold"] = (id, until) => {
    show(id).catch((error) => services.observer?.failed(`asking in the client failed: ${messageOf(error)}`));
    return waiting.onHold(id, until);
  };
  return hold({ onHold }).finally(() => ended.abort());
}

/** A form lets a token approve its own calls, which the roles forbid. So with tokens it must be switched on. */
function mayAsk({ config }: Services, { caller }: Peer): boolean {
  return config.hold.askInClient ?? caller === undefined;
}

async function formFor({ offers }: Services, { record, judgement, peer }: Case, id: number): Promise<Form> {
  // Only an admin's token may change the rules.
  const always = peer.caller === undefined ? await offers?.offer(id) : undefined;
  return { id, always, text: formText(id, record, judgement, always) };
}

async function answer(
  { store, offers }: Services,
  { record, peer }: Case,
  { id, always }: Pick<Form, "id" | "always">,
  choice: Choice | undefined,
): Promise<void> {
  const sentence = peer.caller === undefined ? always : undefined;
  if (choice === undefined || (choice === "always" && sentence === undefined)) return;
  const by = `a form in ${record.client}`;
  const { accepted } = await store.holds.answer(id, { approved: choice !== "deny", by }, { label: true });
  if (accepted && choice === "always" && sentence !== undefined) await offers?.grant(id, sentence, by);
}
