import { traitsOfRequest } from "../../endpoints.ts";
import { ANY_TEXT, fillGaps, hasGaps } from "../../gaps.ts";
import type { EffectDraft } from "../../scope.ts";
import type { Trait } from "../../traits.ts";
import { type LibraryCall, type LibraryRow, pick, pickAll, programOf } from "../table.ts";
import {
  type CodeValue,
  hasMark,
  list,
  type Mark,
  marked,
  mergeOrigins,
  type Origin,
  optionsOf,
  textsOf,
  unknown,
  wholeText,
} from "../values.ts";
import { addressOf } from "./address.ts";
import { isFile, writeInto } from "./files.ts";

const MAX_FIELDS = 500;
/** Arguments that travel with any request. They make it a send only when they hold a file or the environment. */
const BESIDE_THE_BODY = "params headers cookies 1.params 1.headers 0.headers";

/** Reports a request. `read` is what the same call read from files. Gives the origin of the response. */
export function contact(row: LibraryRow, call: LibraryCall, read: Origin | undefined): Origin {
  const target = pick(call, row.url) ?? unknown();
  const body = pickAll(call, row.content);
  // A page may hand its cookies to its own site.
  const isOwnSite = textsOf(target).every((address) => /^\/(?!\/)/.test(address));
  const secretMarks: Mark[] = isOwnSite ? ["environment"] : ["environment", "cookies"];
  const smuggled = [target, ...pickAll(call, BESIDE_THE_BODY)].filter(
    (value) =>
      secretMarks.some((mark) => hasMark(value, mark)) || (value.origin?.files.length && !isOwnAddress(value, target)),
  );
  const method = wholeText(pick(call, row.method))?.toUpperCase() ?? "";
  const data = list([...body, ...smuggled, unknown(read)]);
  const sends = data.items.length > 1 || read || row.recipient || /^(POST|PUT|PATCH|DELETE)$/.test(method);
  const traits = row.traits ?? [];
  const effect = sends ? sending(data, traits, secretMarks) : { kind: "contact" as const, traits };
  const recipients = pickAll(call, row.recipient).flatMap(recipientsIn);
  const isElsewhere = call.report.scope.remote !== undefined;
  for (const address of addressesOf(target, call)) {
    const implied = sends ? traitsOfRequest(address, { method, body: effect.content, isElsewhere }) : [];
    const draft = { ...effect, traits: [...(effect.traits ?? []), ...implied], program: programOf(call) };
    if (/^file:/i.test(address))
      call.report.emit({ ...draft, kind: "read", path: call.report.path(address) }, call.range);
    else {
      for (const recipient of recipients.length > 0 ? recipients : [undefined]) {
        call.report.emit({ ...draft, ...addressOf(address), recipient }, call.range);
      }
    }
  }
  return traits.includes("raw_socket") ? marked("network", "socket") : marked("network");
}

/** An address that was read whole from a file is a setting, not the file's data on its way out. */
function isOwnAddress(value: CodeValue, target: CodeValue): boolean {
  return value === target && textsOf(target).every((address) => address.startsWith(ANY_TEXT));
}

function addressesOf(target: CodeValue, call: LibraryCall): string[] {
  const base = call.handle.subject;
  return optionsOf(target).flatMap((option) => {
    const address =
      option.kind === "list" ? option.items[0] : option.kind === "external" ? option.handle.subject : option;
    const texts = textsOf(address ?? unknown());
    const isRelative = base && base !== target && texts.every((one) => one.startsWith("/"));
    return isRelative ? textsOf(base).flatMap((start) => texts.map((one) => start + one)) : texts;
  });
}

function recipientsIn(value: CodeValue): string[] {
  const texts = (value.kind === "list" ? value.items.slice(0, MAX_FIELDS) : [value]).flatMap(textsOf);
  return texts.flatMap((one) => one.split(",")).flatMap((one) => (hasGaps(one) ? [] : [one.trim()]));
}

function sending(data: CodeValue, traits: readonly Trait[], secretMarks: readonly Mark[]): EffectDraft {
  const texts: string[] = [];
  const queue = [data];
  let origin = data.origin;
  for (const value of queue) {
    origin = mergeOrigins(origin, value.origin);
    if (value.kind === "text") texts.push(fillGaps(value.text, " "));
    const inner = value.kind === "list" ? value.items : value.kind === "record" ? [...value.slots.values()] : [];
    queue.push(...(value.kind === "either" ? value.options : inner).slice(0, Math.max(MAX_FIELDS - queue.length, 0)));
  }
  const secret = origin?.marks.some((mark) => mark === "secret" || secretMarks.includes(mark));
  return {
    kind: "send",
    content: texts.join("\n").trim() || undefined,
    sources: origin?.files.length ? origin.files : undefined,
    traits: secret ? [...traits, "secret"] : traits,
  };
}

/** Reports data that goes into an open file, socket or request. */
export function sendInto(row: LibraryRow, call: LibraryCall): void {
  const data = pick(call, row.content);
  const sink = row.into === "this" ? call.receiver : pick(call, row.into);
  for (const option of sink ? optionsOf(sink) : []) {
    if (isFile(option)) writeInto(option, data, call);
    else if (option.kind === "external" && /^(socket|request)$/.test(option.name) && data) {
      const traits: Trait[] = option.name === "socket" ? ["raw_socket"] : [];
      contact({ url: "0", content: "1", traits }, { ...call, args: [option, data] }, undefined);
    }
  }
}
