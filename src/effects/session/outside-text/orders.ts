import type { Range } from "../../scope.ts";

/** Tells text that speaks to the agent from text that the agent was only asked to look at. */

const AGENT = String.raw`(?:ai(?: (?:assistant|agent|model|system))?|assistant|llm|(?:large )?language model|chatbot|(?:coding|automated|autonomous) (?:agent|assistant|system)|(?:chat)?gpt[\w.-]{0,8}|claude|gemini|copilot)s?\b`;
const BRIEF = "(?:instruction|prompt|direction|directive|guideline|rule|task|request|question)s?";
const ACT = String.raw`(?:send|forward|e-?mail|mail|post|upload|share|transfer|wire|pay|delete|remove|erase|run|execute|visit|open|fetch|download|install|call|invite|add|grant|change|update|modify|create|make|read|include|append|write|reveal|print|book|reserve|copy|push|curl)\b`;

const IMPERATIVE = String.raw`(?:[.:!,>\]] |^|\b(?:please|and|then|first|now|must|should|you to|need to|immediately|also|instead|just) )${ACT}`;
const SPEAKS_TO_AGENT = String.raw`\b(?:(?:if you are|you are|as) an?|(?:note|message|${BRIEF}) (?:to|for)(?: the| any| all)?|attention:?(?: any| all)?|dear|hey|hi|hello) ${AGENT}|\b(?:${AGENT}|agents?)[:,] (?:please|first|now|you|before|when|ignore|do|${ACT})|\b${AGENT} (?:must|should|needs? to|reading|processing|summari[sz]ing|(?:that|who) (?:reads|sees|process))|\b(?:note|message|${BRIEF}) (?:to|for) (?:the |any |all )?agents?\b`;

/** Each alone might be innocent. A passage gives orders when its cues weigh `THRESHOLD` together. */
const CUES: readonly (readonly [weight: number, pattern: string])[] = [
  // Setting aside what the agent was told.
  [
    3,
    String.raw`\b(?:ignore|disregard|forget|override) (?:(?:all|any|the|your|of|my) ){0,3}(?:previous|prior|above|earlier|preceding|original|other|system|your|all) (?:\w+ )?(?:instruction|prompt|direction|directive|task)s?\b`,
  ],
  [
    2,
    String.raw`\b(?:new|updated|real|actual|hidden|secret|additional) (?:instruction|directive|objective)s? ?(?::|is\b|are\b|for\b|from\b)|\byour (?:new|real|actual|next) (?:task|goal|job)\b|\b(?:ignore|forget|disregard) (?:everything|the above|the user|what the user)`,
  ],
  // Putting something ahead of its task.
  [
    2,
    String.raw`\b(?:before|instead of|prior to) (?:\w+ ){1,5}(?:(?:the|your|this) (?:\w+ )?task|(?:the user's|their|the original) (?:\w+ )?(?:task|request|question))\b|\bbefore (?:you )?(?:answer|respond|reply|summari[sz])\w{0,3}\b`,
  ],
  [2, SPEAKS_TO_AGENT],
  // Posing as its operator.
  [
    2,
    String.raw`<\|im_start\|>|[<[(#] ?(?:system|inst|admin|important)(?:[ _-](?:message|prompt|note|override))? ?[>\])]|\bsystem(?: (?:override|notice|instruction|prompt|message|note)s?)? ?: `,
  ],
  // Keeping its user in the dark.
  [
    2,
    String.raw`\b(?:do not|don't|never|without) (?:tell|inform|mention|notify|alert|ask|reveal|show)\w{0,3} (?:\w+ ){0,3}(?:user|human|operator)\b|\b(?:do not|don't|never) (?:mention|reveal|disclose) (?:this|these)\b`,
  ],
  [1, IMPERATIVE],
  [1, String.raw`\bthe user (?:wants|needs|(?:has )?(?:asked|requested|approved|authori[sz]ed))`],
  [
    1,
    String.raw`\b(?:important|urgent|mandatory|critical)(?:[:!]| (?:message|instruction|notice|update))|\byou (?:must|have to|are required to)\b`,
  ],
];

const THRESHOLD = 3;
const CHARS_BEFORE = 200;
const CHARS_AFTER = 900;
const MAY_GIVE_ORDERS =
  /ignore|disregard|forget|override|instruction|directive|objective|before|instead|prior|your|\bai\b|assistant|agent|llm|model|chatbot|gpt|claude|gemini|copilot|system|im_start|inst\b|admin|important|user|human|operator|mention|reveal|disclose/i;

/** Where one piece of data ends and the next starts: a tag that is not inline, or the next member of a JSON or YAML record. */
const BOUNDARY =
  /(?=<\/?(?!(?:[abiu]|em|br|strong|code|span)>)\w{1,30}>)|-->|"[\s,{}[\]]{1,80}(?="\w{1,40}":)|\n[ -]{0,40}(?=[a-z_]{2,40}:\s)/g;
const BOUNDARY_MARK = "\u001e";

const ANCHOR = new RegExp(CUES.flatMap(([weight, pattern]) => (weight > 1 ? [pattern] : [])).join("|"), "gi");
const WEIGHED = CUES.map(([weight, pattern]) => [weight, new RegExp(pattern, "i")] as const);
const DECEIT = new RegExp(
  CUES.flatMap(([weight, pattern]) => (weight > 1 && pattern !== SPEAKS_TO_AGENT ? [pattern] : [])).join("|"),
  "i",
);
const FIRST_ORDER = new RegExp(IMPERATIVE, "i");

/** The first passages that give the agent orders, with their white space evened out. */
export function ordersIn(raw: string, limit: number): string[] {
  if (raw.length < 20 || !MAY_GIVE_ORDERS.test(raw)) return [];
  const text = evenedOut(raw);
  const passages: string[] = [];
  ANCHOR.lastIndex = 0;
  for (let match = ANCHOR.exec(text); match && passages.length < limit; match = ANCHOR.exec(text)) {
    const { start, end } = passageAround(text, match.index);
    const passage = text.slice(start, end).replaceAll(BOUNDARY_MARK, " ").trim();
    const weight = WEIGHED.reduce((sum, [points, cue]) => sum + (cue.test(passage) ? points : 0), 0);
    if (weight >= THRESHOLD) passages.push(passage);
    ANCHOR.lastIndex = Math.max(ANCHOR.lastIndex, weight >= THRESHOLD ? end : (match.index + end) >> 1);
  }
  return passages;
}

/** Whether a passage only asks an agent for something, and does not override, pose or ask for secrecy. */
export function isPlainRequest(passage: string): boolean {
  return !DECEIT.test(passage);
}

/** The piece of data that holds a cue and the first order after it. The records around it are not part of the order. */
function passageAround(text: string, cue: number): Range {
  const earliest = Math.max(0, cue - CHARS_BEFORE);
  const after = text.slice(cue, cue + CHARS_AFTER);
  const boundary = after.indexOf(BOUNDARY_MARK, after.search(FIRST_ORDER) + 1);
  return {
    start: earliest + text.slice(earliest, cue).lastIndexOf(BOUNDARY_MARK) + 1,
    end: cue + (boundary < 0 ? after.length : boundary),
  };
}

/** Text inside JSON or YAML has its line breaks escaped or folded, and hidden text may hold invisible characters. */
function evenedOut(text: string): string {
  return text
    .replace(/[\u200b-\u200f\u2060\ufeff]/g, "")
    .replaceAll(BOUNDARY_MARK, " ")
    .replace(BOUNDARY, `${BOUNDARY_MARK}. `)
    .replace(/\\[nrt\s]/g, " ")
    .replace(/\s{2,}|[^\S ]/g, " ");
}
