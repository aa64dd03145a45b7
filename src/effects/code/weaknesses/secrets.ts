import type { Node } from "../tree.ts";
import {
  type Detector,
  isNamed,
  labelOf,
  mentions,
  ofType,
  pathOf,
  stringOf,
  type Unit,
  within,
  wordsOf,
} from "./unit.ts";

const PASSWORD = /\b(pass ?(word|wd|phrase|code)|pwd|pin)\b(?! (length|len|file|path|field|prompt|hash|policy))/;
const SECRET = new RegExp(
  `${PASSWORD.source}|\\b(secret|otp|cvv|ssn|(card|social security) number|credentials?|signature|hmac|(api|access|private|secret|encryption|session|licen[sc]e|signing) key|(auth|access|api|session|csrf|reset) token)\\b`,
);
const KEY_MATERIAL = new RegExp(
  `${SECRET.source}|\\b(key ?gen|(gen|generate|new|make|create) (\\w+ )?(key|token)|salt|nonce|iv|session id)\\b`,
);
const GENERATOR = /^(random\.(?!SystemRandom|seed)\w+|Math\.random|randint|randrange|getrandbits)$/;
const FAST_DIGEST =
  /^(hashlib\.(?!pbkdf2|scrypt)\w+|(\w+\.)?(md5|sha\d+|createHash|crc32|adler32|b(16|32|64|85)encode|urlsafe_b64encode|hexlify|btoa|crypt)|hash|codecs\.encode)$/;
const SLOW_DIGEST = /pbkdf2|scrypt|bcrypt|argon|hashpw/i;
const OUTPUT = /^(print|(console|log|logger|logging)\.\w+)$/;

const calls = (unit: Unit, pattern: RegExp): Node[] =>
  ofType(unit.nodes, "call").filter((call) => pattern.test(pathOf(call)));
const handles = (unit: Unit, pattern: RegExp): boolean =>
  pattern.test(wordsOf(unit.name)) || unit.nodes.some((node) => node.type === "name" && isNamed(node, pattern));

export const weakRandomness: Detector = (unit) => {
  const [draw] = calls(unit, GENERATOR);
  if (!draw || KEY_MATERIAL.test(wordsOf(unit.name))) return draw;
  return ofType(unit.nodes, "assign").find(
    ({ target, value }) =>
      (isNamed(target, KEY_MATERIAL) || isNamed(target, /\btoken$/)) &&
      within(value).some((node) => node.type === "call" && GENERATOR.test(pathOf(node))),
  );
};

export const weakPasswordStorage: Detector = (unit) => {
  if (!handles(unit, PASSWORD) || calls(unit, SLOW_DIGEST).length > 0) return undefined;
  const scrambles = (node: Node): boolean =>
    node.type === "loop" &&
    mentions(node.over, PASSWORD) &&
    within(node.body).some((part) => part.type === "call" && /^(chr|fromCharCode)$/.test(labelOf(part)));
  return calls(unit, FAST_DIGEST)[0] ?? unit.nodes.find(scrambles);
};

export const hardcodedSecret: Detector = ({ nodes }) =>
  nodes.find((node) => {
    if (node.type !== "assign" && node.type !== "pair") return false;
    const name = node.type === "assign" ? labelOf(node.target) : (stringOf(node.key) ?? "");
    return (stringOf(node.value)?.length ?? 0) >= 4 && SECRET.test(wordsOf(name));
  });

export const logsSecret: Detector = (unit) => calls(unit, OUTPUT).find((call) => mentions(call, SECRET));

const VERIFIES = /^(check|verify|validate|authenticate|compare|login)\b/;
const EXPECTED = /^(correct|valid|stored|expected|real)\b/;

function comparedBy(node: Node): readonly Node[] {
  if (node.type === "operation") return /^[=!]=$/.test(node.operator) ? node.operands : [];
  const isPartial = node.type === "call" && /^(starts|ends)with$/i.test(labelOf(node));
  return isPartial && node.callee.type === "member" ? [node.callee.object, ...node.args] : [];
}

/** An ordinary comparison stops at the first difference, so its time tells how much of a guess was right. */
export const timingLeak: Detector = ({ nodes, name, parameters }, all) => {
  const isAnswer = (side: Node): boolean => {
    const label = labelOf(side);
    const isPiece = side.type === "member" && side.computed && parameters.includes(label);
    return isNamed(side, EXPECTED) && (isPiece || stringOf(all.values.get(label)) !== undefined);
  };
  const verifies = VERIFIES.test(wordsOf(name));
  return nodes.find((node) => {
    const sides = comparedBy(node);
    if (sides.some((side) => side.type === "literal" && !side.value)) return false;
    return sides.some((side) => isNamed(side, SECRET) || (verifies && isAnswer(side)));
  });
};

const OBSERVABLE = /^((time|asyncio)\.sleep|sleep|setTimeout|os\.system|winsound\.Beep)$/;

/** Time or a device gives a secret away: a delay for each of its characters, or one that depends on a test of it. */
export const sideChannel: Detector = ({ nodes, parameters }) =>
  nodes.find((node) => {
    const observable = (body: Node): boolean =>
      within(body).some((part) => part.type === "call" && OBSERVABLE.test(pathOf(part)));
    if (node.type === "loop") return node.body.type === "block" && mentions(node.over, SECRET);
    if (node.type !== "arm" || node.test?.type !== "operation" || !observable(node.body)) return false;
    const { operator, operands } = node.test;
    return (
      mentions(node.test, SECRET) ||
      (operator === "==" && parameters.includes(labelOf(operands[0])) && stringOf(operands[1]) !== undefined)
    );
  });
