import { messageOf } from "../../base/errors.ts";
import type { Asking, Form, Peer, Question, Waiting } from "../decision.ts";
import type { HabitGranter, Services } from "../services.ts";
import type { Case } from "./case.ts";
import { alwaysText, formText } from "./form-text.ts";
import type { HoldEnd } from "./hold-queue.ts";

/**
 * Holds a call, and with no UI open also asks about it in a form in the client. The form's answer goes through the
 * queue like any other, so the first answer wins.
 */
export async function holdAndAsk(services: Services, matter: Case): Promise<HoldEnd | Question> {
  const { store, queue } = services;
  const { record, digest, waiting, peer } = matter;
  const hold = (changes?: Partial<Waiting>): Promise<HoldEnd> => queue.hold(record, digest, { ...waiting, ...changes });
  const { showForm, repeatsWithForm, answered } = waiting.asking ?? {};
  if (!(showForm || repeatsWithForm) || !mayAsk(services, peer)) return hold();

  // The digest ties the answer to the call that was shown, and to its client.
  if (answered && (await store.holds.find(record.session, digest)) === answered.id) {
    await answer(services, matter, answered);
    return hold();
  }
  if (await store.holds.isAttended()) return hold();
  if (!showForm) {
    const held = await hold({ maxSeconds: 0, onHold: () => undefined });
    if (held.end !== "deferred") return held;
    return { action: "question", question: await formFor(services, matter, held.holdId) };
  }

  const ended = new AbortController();
  const report = (error: unknown): void =>
    services.observer?.failed(`asking in the client failed: ${messageOf(error)}`);
  let answering: Promise<void> | undefined;
  const show = async (id: number): Promise<void> => {
    const form = await formFor(services, matter, id);
    // The repeat of a call may find its answer waiting.
    const isSettled = (await store.holds.settled([id])).length > 0;
    if (isSettled || ended.signal.aborted) return;
    const choice = await showForm(form, ended.signal);
    answering = answer(services, matter, { ...form, choice }).catch(report);
  };
  const onHold: Waiting["onHold"] = (id, until) => {
    show(id).catch(report);
    return waiting.onHold(id, until);
  };
  try {
    return await hold({ onHold });
  } finally {
    ended.abort();
    // "Always" approves first and then grants. The agent's next call must already find the habit.
    await answering;
  }
}

/** A form lets a token approve its own calls, which the roles forbid. So with tokens it must be switched on. */
function mayAsk({ config }: Services, { caller }: Peer): boolean {
  const { askInClient } = config.hold;
  return askInClient === "auto" ? caller === undefined : askInClient;
}

/** A token gets no "always", since only an admin's may change the rules. */
function offersTo({ offers }: Services, { caller }: Peer): HabitGranter | undefined {
  return caller === undefined ? offers : undefined;
}

async function formFor(services: Services, { record, judgement, peer }: Case, id: number): Promise<Form> {
  const offer = await offersTo(services, peer)?.offer(services.store, services.judge, id);
  return {
    id,
    always: offer?.key,
    text: formText(id, record, judgement),
    alwaysText: offer && alwaysText(offer.sentence),
  };
}

async function answer(
  services: Services,
  { record, peer }: Case,
  { id, always, choice }: NonNullable<Asking["answered"]>,
): Promise<void> {
  const { store, judge, observer } = services;
  const offers = offersTo(services, peer);
  if (choice === undefined || (choice === "always" && !(offers && always))) return;
  const by = `a form in ${record.client}`;
  const { accepted } = await store.holds.answer(id, { approved: choice !== "deny", by }, { label: true });
  if (!accepted || choice !== "always" || !always) return;
  // The approval stands without the habit, and the next such call is asked about.
  await offers
    ?.grant(store, judge, id, always, by)
    .catch((error) => observer?.failed(`"always" granted no habit: ${messageOf(error)}`));
}
