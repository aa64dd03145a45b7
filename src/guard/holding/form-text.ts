import { visible, visibleJson } from "../../base/visible.ts";
import { describeEffect } from "../../effects/describe.ts";
import type { Judgement } from "../../rules/evaluate.ts";
import type { NewCall } from "../../store/records.ts";
import { reasons } from "../messages.ts";

const ARGUMENT_CHARS = 1000;
const PART_CHARS = 300;
const SHOWN_EFFECTS = 8;

/**
 * What a person reads in the client's form. Claude Code shows only three lines and cuts each at the window's edge, so
 * each starts with what matters most. Text from the agent cannot start a line, so it cannot pass for ours.
 */
export function formText(id: number, call: NewCall, judgement: Judgement): string {
  const { home } = call.context.place;
  const fired = judgement.firings.filter(({ enforce }) => enforce !== "none").flatMap(({ effects }) => effects);
  const effects = [...new Set(fired.map((effect) => describeEffect(effect, home)))];
  const more = effects.length - SHOWN_EFFECTS;
  const shown = effects.slice(0, SHOWN_EFFECTS).map((effect) => cut(visible(effect), PART_CHARS));
  const tool = cut(visible(`${call.server} ${call.tool}`), PART_CHARS);
  return [
    `AutoSpec Guard, request ${id}: ${visible(reasons(judgement))}.`,
    `Effects: ${[...shown, ...(more > 0 ? [`and ${more} more`] : [])].join("; ")}`,
    `Call: ${tool} ${cut(visibleJson(call.arguments), ARGUMENT_CHARS)}`,
  ].join("\n");
}

export function alwaysText(habit: string): string {
  return `"always" runs it, and from now on allows ${visible(habit)}.`;
}

function cut(text: string, most: number): string {
  if (text.length <= most) return text;
  return `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}… (${text.length - most} more characters in \`autospec ui\`)`;
}
