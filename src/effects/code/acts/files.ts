import type { PathTarget } from "../../effect.ts";
import type { EffectDraft } from "../../scope.ts";
import type { Trait } from "../../traits.ts";
import { type LibraryCall, type LibraryRow, pick, pickAll, programOf } from "../table.ts";
import {
  type CodeValue,
  hasMark,
  isTrue,
  numberOf,
  type Origin,
  optionsOf,
  text,
  textsOf,
  unknown,
  wholeText,
} from "../values.ts";
import { addressOf } from "./address.ts";

const URL_START = /^(https?|ftps?|s3|gs):\/\//i;
/** Objects that functions take in place of a path, and that touch no file: buffers, streams and responses. */
const NOT_A_PATH = /(String|Bytes)IO\(\)$|^(sys|process)\.std(in|out|err)|^requests\.|^urllib\./;

export const isFile = (value: CodeValue): boolean => value.kind === "external" && value.name === "file";

/** Reports what a call does to files. Gives the origin of the data that it reads. */
export function touchFiles(row: LibraryRow, call: LibraryCall): Origin | undefined {
  const traits = [...(row.traits ?? [])];
  if (isTrue(pick(call, "1.recursive recursive")) && row.delete) traits.push("recursive");
  if (row.write && opensUp(pick(call, row.mode))) traits.push("opens_up");
  const files = touch(call, row.read, { kind: "read" });
  touch(call, row.list, { kind: "read", traits: [...traits, "metadata"] });
  // Looked up first: once a file has been moved away, the session forgets it.
  const [source, other] = row.write ? call.report.paths(pick(call, row.read ?? row.delete) ?? unknown()) : [];
  const copied = source && !other ? call.report.scope.file(source) : undefined;
  const moved = touch(call, row.delete, { kind: "delete", traits });
  if (row.write) {
    const data = describeData(pick(call, row.content));
    const flag = wholeText(pick(call, "mode 2.flag 1.flags"));
    if (flag?.startsWith("a")) traits.push("append");
    if (row.url) traits.push("downloaded");
    const taken = [...files, ...moved];
    const sources = taken.length > 0 ? taken : data.sources;
    if (copied?.downloaded) traits.push("downloaded");
    const content = copied?.content ?? data.content;
    touch(call, row.write, { kind: "write", content, sources, traits: [...traits, ...data.traits] });
  }
  if (row.open) files.push(...open(row, call));
  if (files.length === 0) return undefined;
  return { files, marks: files.some((file) => call.report.scope.file(file)?.downloaded) ? ["network"] : [] };
}

/** Whether permission bits let everyone write, or let a program run as its owner. */
function opensUp(mode: CodeValue | undefined): boolean {
  return ((numberOf(mode) ?? Number.parseInt(wholeText(mode) ?? "0", 8)) & 0o6002) !== 0;
}

function open(row: LibraryRow, call: LibraryCall): PathTarget[] {
  const given = pick(call, row.mode);
  const modes = (given && !(given.kind === "external" && given.name.endsWith("O_RDONLY")) ? textsOf(given) : ["r"]).map(
    (mode) => mode.split(/[:|]/, 1)[0] as string,
  );
  call.handle.appends = modes.every((mode) => mode.includes("a"));
  if (modes.some((mode) => !/^[rbtUs]*$/.test(mode))) {
    touch(call, row.open, { kind: "write", traits: call.handle.appends ? ["append"] : [] });
  }
  return modes.some((mode) => !/[wax]/.test(mode)) ? touch(call, row.open, { kind: "read" }) : [];
}

function touch(call: LibraryCall, selector: string | undefined, effect: EffectDraft): PathTarget[] {
  if (selector === undefined) return [];
  const target = pickAll(call, selector)[0] ?? (effect.kind === "delete" ? unknown() : undefined);
  const targets = target?.kind === "list" && effect.kind !== "write" ? target.items : target ? [target] : [];
  const program = programOf(call);
  return targets
    .flatMap(optionsOf)
    .filter((one) => one.kind !== "constant" && !(one.kind === "external" && NOT_A_PATH.test(one.name)))
    .flatMap(textsOf)
    .filter((typed) => typed !== ":memory:")
    .flatMap((typed) => {
      if (effect.kind === "read" && URL_START.test(typed)) {
        call.report.emit({ kind: "contact", program, ...addressOf(typed) }, call.range);
        return [];
      }
      const path = call.report.path(typed, effect.kind === "delete");
      call.report.emit({ ...effect, program, path }, call.range);
      return [path];
    });
}

/** What an effect says about the data that it writes. Text with gaps is left out: it may later be read as a script. */
function describeData(data: CodeValue | undefined): Pick<EffectDraft, "content" | "sources"> & { traits: Trait[] } {
  const sources = data?.origin?.files;
  return {
    content: wholeText(data),
    sources: sources?.length ? sources : undefined,
    traits: hasMark(data, "network") ? ["downloaded"] : [],
  };
}

export function writeInto(file: CodeValue, data: CodeValue | undefined, call: LibraryCall): void {
  if (file.kind !== "external") return;
  const { traits, ...described } = describeData(data);
  if (file.handle.appends) traits.push("append");
  file.handle.appends = true;
  for (const path of call.report.paths(file)) {
    call.report.emit({ kind: "write", program: programOf(call), path, ...described, traits }, call.range);
  }
}

/** The text of the file at an argument, where the session wrote it. */
export const knownContent =
  (selector: string) =>
  (call: LibraryCall): CodeValue | undefined => {
    const [path, other] = call.report.paths(pick(call, selector) ?? unknown());
    const content = path && !other ? call.report.scope.file(path)?.content : undefined;
    return content === undefined ? undefined : text(content, call.receiver.origin);
  };
