import { posix } from "node:path";
import { added, anyItem, copied, fields, mapped, merged, sliced } from "../code/compute/collections.ts";
import {
  absolute,
  changeFolder,
  cwd,
  home,
  nameOf,
  parentOf,
  scriptFile,
  scriptFolder,
} from "../code/compute/paths.ts";
import { called, commandLine, environment, firstFunction, imported, same, variable } from "../code/compute/runtime.ts";
import {
  characters,
  decoded,
  fixed,
  fromTexts,
  joinItems,
  joinUrl,
  parsedJson,
  replaced,
  split,
} from "../code/compute/texts.ts";
import { operate } from "../code/operators.ts";
import { type Compute, type LibraryTable, pick } from "../code/table.ts";
import { external, list, text, unknown, wholeText } from "../code/values.ts";
import { SOME_NAME } from "../gaps.ts";

export const freshFolder: Compute = fromTexts("0", ([prefix]) => `${prefix}XXXXXX`);

const buffer: Compute = (call) => {
  const encoding = wholeText(pick(call, "1"));
  return (encoding === "base64" || encoding === "hex" ? decoded("0", encoding) : same("0"))(call);
};

const then: Compute = (call) => {
  const [onValue = unknown(), onError] = call.args;
  if (onError) call.invoke(onError, []);
  return call.invoke(onValue, [call.receiver]);
};

const filtered: Compute = (call) => {
  mapped("this", 0)(call);
  return copied("this")({ ...call, args: [] });
};

/** How JavaScript builds the text, paths and lists that end up as targets. */
export const valueRows = (): LibraryTable => ({
  require: { value: imported },
  "module.createRequire": { value: () => external("require") },
  "String String.raw Promise.{resolve,all} Object.freeze url.fileURLToPath path.normalize fs.realpath": {
    value: same("0"),
  },
  "util.promisify": { value: firstFunction },
  "str.{toString,normalize} function.bind": { value: ({ receiver }) => receiver },
  "str.{trim,trimStart,trimEnd}": { value: fromTexts("this", ([one = ""]) => one.trim()) },
  "str.toLowerCase": { value: fromTexts("this", ([one = ""]) => one.toLowerCase()) },
  "str.toUpperCase": { value: fromTexts("this", ([one = ""]) => one.toUpperCase()) },
  "{str,list}.concat": { value: ({ receiver, args }) => operate("+", [receiver, ...args]) },
  "str.replace": { value: replaced(false) },
  "str.replaceAll": { value: replaced(true) },
  "str.split": { value: split("this", "0") },
  "{str,list}.slice str.substring": { value: sliced },
  "String.fromCharCode": { value: characters },
  atob: { value: decoded("0", "base64") },
  "Buffer.from Buffer": { value: buffer },
  "JSON.parse": { value: parsedJson },
  "URL url.URL": {
    value: fromTexts("0,1", ([path = "", base = ""]) =>
      // `import.meta.url` is known as a path.
      /^(?:\w:)?\//.test(base) && path.startsWith(".") ? posix.join(posix.dirname(base), path) : joinUrl(base, path),
    ),
  },
  "Date.now crypto.randomUUID": { value: () => text(SOME_NAME) },

  "path.join": { value: fromTexts("0..", (parts) => parts.filter(Boolean).join(posix.sep)) },
  "path.resolve": { value: absolute("0..") },
  "path.dirname": { value: fromTexts("0", parentOf) },
  "path.basename": { value: fromTexts("0", nameOf) },
  "path.sep": { property: true, value: fixed("/") },
  "os.homedir": { value: home() },
  "os.tmpdir": { value: fixed("/tmp") },
  "process.cwd Deno.cwd": { value: cwd() },
  "process.chdir Deno.chdir": { value: changeFolder },
  __dirname: { property: true, value: scriptFolder },
  __filename: { property: true, value: scriptFile },
  "process.execPath": { property: true, value: fixed("node") },
  "process.argv": { property: true, value: commandLine("node", "script.js") },
  "process.env": { property: true, value: environment },
  "process.env[] Deno.env.get": { value: variable },

  "Array.from Set": { value: copied("0", (items) => items) },
  "list.join": { value: joinItems("this", "0") },
  "list.push": { value: added("0..") },
  "list.unshift": { value: added("0..", "start") },
  "list.{reverse,toReversed}": {
    value: (call) =>
      call.receiver.kind === "list" ? list(call.receiver.items.reverse(), call.receiver.exact) : undefined,
  },
  "list.{pop,shift,splice}": { value: anyItem("this") },
  "list.{sort,toSorted}": { value: copied("this") },
  "list.filter": { value: filtered },
  "list.{map,flatMap,forEach,some,every}": { value: mapped("this", 0) },
  "Object.assign": { value: merged("0") },
  "Object.entries": { value: fields("0", (key, value) => list([key, value])) },
  "Object.keys": { value: fields("0", (key) => key) },
  "Object.values": { value: fields("0", (_key, value) => value) },
  "*.then": { value: then },
  "function.call": { value: called("this", "1..") },
  "function.apply": { value: called("this", "1") },
  "Reflect.apply": { value: called(0, "2") },
});
