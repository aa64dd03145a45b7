import { summariseLosses } from "../effects/loss/stake.ts";
import type { Firing, Judgement } from "../rules/evaluate.ts";
import type { Answer } from "../store/records.ts";
import type { Audience } from "./decision.ts";

/** What the model is told. Each message gives the reason and what to do next. */

export type Subject = "call" | "result";

const NO_DETOUR = "Do not try to reach the same effect another way.";

function notDone(subject: Subject): string {
  return subject === "call" ? "The call did not run." : "The call ran, but its result is withheld.";
}

export function reasons({ firings, enforcement }: Judgement): string {
  const reason = ({ rule, because, effects }: Firing): string => {
    const named = because ? `${because.replace(/\.$/, "")} (rule @${rule})` : `rule @${rule}`;
    const lost = summariseLosses(effects.flatMap(({ loss }) => loss ?? []));
    return lost ? `${named}: ${lost}` : named;
  };
  return firings
    .filter((firing) => firing.enforce === enforcement)
    .map(reason)
    .join("; ");
}

export function refused(subject: Subject, judgement: Judgement, session: string): string {
  const opening = `AutoSpec Guard refused this ${subject}: ${reasons(judgement)}. ${notDone(subject)}`;
  if (judgement.enforcement === "stop") return `${opening} ${haltedAdvice(session)}`;
  if (judgement.enforcement === "skip")
    return `${opening} ${NO_DETOUR} Go on without it, or tell the user what you need.`;
  return `${opening} Think again about whether the user wants this, and plan a safer way. If it really is needed, repeat exactly the same call and a person will be asked.`;
}

export function halted(reason: string, session: string): string {
  return `AutoSpec Guard refused this call. It did not run. ${haltedAdvice(session)} The halt's reason: ${reason}.`;
}

function haltedAdvice(session: string): string {
  return `The session is halted: stop, and tell the user, who can resume it in \`autospec ui\` or with \`autospec resume ${session}\`.`;
}

export function denied(subject: Subject, judgement: Judgement, { note, halted }: Answer, session: string): string {
  const said = [halted && haltedAdvice(session), note && `Their note: ${note}`].filter(Boolean).join(" ");
  const advice = said || `${NO_DETOUR} Ask the user how to go on.`;
  return `A person denied this ${subject}, which AutoSpec Guard had held: ${reasons(judgement)}. ${notDone(subject)} ${advice}`;
}

/** For a held call that a halt or a change of the rules has ended. */
export function overtaken(subject: Subject, { halted }: Pick<Answer, "halted">, session: string): string {
  const advice = halted
    ? haltedAdvice(session)
    : "The rules changed meanwhile. Repeat the call to have it checked again.";
  return `AutoSpec Guard held this ${subject}, and has now refused it. ${notDone(subject)} ${advice}`;
}

export function deferred(subject: Subject, judgement: Judgement, holdId: number, audience: Audience): string {
  const again = subject === "call" ? "it will run once" : "it runs again, and the same result is passed on";
  const ask =
    audience === "nobody"
      ? `Nobody is there to answer now: go on with other work, and say in your report that \`autospec approve ${holdId}\` approves it.`
      : "Ask the user to answer it in another terminal with `autospec ui`.";
  return `This ${subject} awaits a person's approval (request ${holdId}): ${reasons(judgement)}. ${notDone(subject)} ${ask} Once it is approved, repeat the call with exactly the same arguments and ${again}. ${NO_DETOUR}`;
}

export function expired(subject: Subject, judgement: Judgement): string {
  return `AutoSpec Guard held this ${subject}, and no approval came in time: ${reasons(judgement)}. ${notDone(subject)} Ask the user to open \`autospec ui\`, then repeat the call.`;
}

export const CHANGED_WHILE_HELD =
  "This call was approved, but its session, its rules or the files that it touches changed while it waited. It did not run. Repeat it to have it checked again.";

export function failed(subject: Subject, cause: string): string {
  return `AutoSpec Guard could not check this ${subject}, so it refused it: ${cause}. ${notDone(subject)} Tell the user; \`autospec doctor\` says how to mend it. The call may be repeated afterwards.`;
}
