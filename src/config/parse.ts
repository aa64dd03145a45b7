import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { InputError, messageOf } from "../base/errors.ts";
import type { Config } from "./config.ts";
import { configSchema } from "./schema.ts";

type Path = readonly PropertyKey[];

/** Throws `InputError` with every fault. It never quotes a line: lines hold secrets, and refusals reach the model. */
export function parseConfig(text: string, file: string): Config {
  const lineCounter = new LineCounter();
  // Text pasted from a web page has no-break spaces, which YAML would take as part of a key.
  const document = parseDocument(text.replaceAll("\u00a0", " "), {
    schema: "failsafe",
    merge: true,
    prettyErrors: false,
    lineCounter,
  });
  const at = (offset: number): string =>
    `${file}:${lineCounter.linePos(offset).line}:${lineCounter.linePos(offset).col}`;

  const [syntax] = document.errors;
  if (syntax?.code === "MULTIPLE_DOCS") throw new InputError(`${at(syntax.pos[0])}: only one YAML document is allowed`);
  if (syntax) throw new InputError(`${at(syntax.pos[0])}: ${syntax.message}`);

  const result = configSchema.safeParse(settingsOf(document, file), { reportInput: true });
  if (result.success)
    return { ...result.data, predicates: result.data.predicates.map((path) => besideFile(path, file)) };

  const faults = result.error.issues.map((issue) => {
    const path = issue.code === "unrecognized_keys" ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
    const cause = issue.code === "invalid_type" && issue.input === undefined ? "is missing" : issue.message;
    return { offset: offsetOf(document.contents, path), message: `${nameOf(path)} ${cause}` };
  });
  faults.sort((a, b) => a.offset - b.offset);
  throw new InputError(faults.map(({ offset, message }) => `${at(offset)}: ${message}`).join("\n"));
}

/** A key with nothing after it, such as a section whose lines are all commented out, counts as absent. */
function settingsOf(document: Document, file: string): unknown {
  const isBlank = (node: unknown): boolean =>
    node === null || (isScalar(node) && node.type === "PLAIN" && /^(|~|null)$/i.test(String(node.value ?? "")));
  visit(document, {
    // Without a value at all, as in `{ seconds:5 }`, the key is a slip that must be reported.
    Pair: (_key, pair) => (pair.value !== null && isBlank(pair.value) ? visit.REMOVE : undefined),
  });
  try {
    return isBlank(document.contents) ? {} : document.toJS();
  } catch (error) {
    throw new InputError(`${file}: ${messageOf(error)}\nhelp: put a value that starts with * in quotes`);
  }
}

/** Where the last step of `path` that exists is written. */
function offsetOf(node: unknown, [step, ...rest]: Path, offset = 0): number {
  if (isMap(node)) {
    const pair = node.items.find(({ key }) => isScalar(key) && key.value === step);
    if (isNode(pair?.key)) return offsetOf(pair.value, rest, pair.key.range?.[0]);
  }
  const item = isSeq(node) && typeof step === "number" ? node.items[step] : undefined;
  return isNode(item) ? offsetOf(item, rest, item.range?.[0]) : offset;
}

function nameOf(path: Path): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return path.length === 0 ? "the config" : `\`${steps.join("").slice(1)}\``;
}

function besideFile(path: string, file: string): string {
  return /^~[/\\]/.test(path) ? resolve(homedir(), path.slice(2)) : resolve(dirname(file), path);
}
