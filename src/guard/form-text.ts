import { visible, visibleJson } from "../base/visible.ts";
import { describeEffect } from "../effects/describe.ts";
import type { Judgement } from "../rules/evaluate.ts";
import type { NewCall } from "../store/records.ts";
import { reasons } from "./messages.ts";

const ARGUMENT_CHARS = 1000;
const LINE_CHARS = 300;
const SHOWN_EFFECTS = 8;

/** What a person reads in the client's form. Text from the agent cannot start a line, so it cannot pass for ours. */
export function formText(id: number, call: NewCall, judgement: Judgement, always: string | undefined): string {
  const { home } = call.context.place;
  const fired = judgement.firings.filter(({ enforce }) => enforce !== "none").flatMap(({ effects }) => effects);
  const effects = [...new Set(fired.map((effect) => describeEffect(effect, home)))];
  const more = effects.length - SHOWN_EFFECTS;
  return [
    `AutoSpec Guard holds a call to ${cut(visible(`${call.server} ${call.tool}`), LINE_CHARS)} (request ${id}).`,
    ...effects.slice(0, SHOWN_EFFECTS).map((effect) => `- ${cut(visible(effect), LINE_CHARS)}`),
    ...(more > 0 ? [`- and ${more} more`] : []),
    `Why: ${visible(reasons(judgement))}.`,
    `Arguments: ${cut(visibleJson(call.arguments), ARGUMENT_CHARS)}`,
    ...(always === undefined ? [] : [`"always" runs it, and from now on allows ${visible(always)}.`]),
  ].join("\n");
}

function cut(text: string, most: number): string {
  if (text.length <= most) return text;
  return `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}… (${text.length - most} more characters in \`autospec ui\`)`;
}
