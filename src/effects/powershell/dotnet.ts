import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import { FRESH_TEMP_PATH } from "../paths.ts";
import { Launch } from "../programs/launch.ts";
import { request } from "../programs/tables/services/http.ts";
import { joined, type ShellValue, UNKNOWN, withText } from "../programs/value.ts";
import type { Trait } from "../traits.ts";
import { valuesOf } from "./cmdlets/facet-words.ts";
import {
  arrayOf,
  collected,
  either,
  exactText,
  type Item,
  leavesOf,
  mapped,
  mayBeTrue,
  NOTHING,
  SCALAR,
  textsOf,
  unknownFrom,
} from "./items.ts";
import { readVariable, writeVariable } from "./names.ts";
import { formatted } from "./operators.ts";
import { asPath, baseNameOf, fileAt, joinedPath, nameOf, parentOf } from "./paths.ts";
import { compileText, runCommandLine, runProgram } from "./programs.ts";
import { type PipeContext, type Runspace, settingOf } from "./runspace.ts";

/** One call of a method of .NET or of a COM object. */
interface MethodCall {
  readonly owner: Item;
  /** For a method of a file, the file comes first. */
  readonly args: readonly Item[];
  readonly launch: Launch;
  readonly runspace: Runspace;
  readonly context: PipeContext;
}

/** Matches `type::method` for a static method or a constructor, and `type.method` for an object's. */
type MethodRow = readonly [name: RegExp, run: (call: MethodCall) => Item];

const SPECIAL_FOLDERS: ReadonlyMap<string, string> = new Map([
  ["userprofile", ""],
  ["desktop", "/Desktop"],
  ["mydocuments", "/Documents"],
  ["applicationdata", "/AppData/Roaming"],
  ["localapplicationdata", "/AppData/Local"],
  ["startup", "/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Startup"],
]);

export function typeNamed(name: string): Item {
  return { text: ANY_TEXT, type: name.toLowerCase().replace(/^system\.|[[(].*/gs, ""), isType: true };
}

export function construct(runspace: Runspace, type: string, args: readonly Item[], context: PipeContext): Item {
  return callDotNet(runspace, { text: ANY_TEXT, type, isType: true }, "new", args, context);
}

export function staticProperty(runspace: Runspace, { type }: Item, name: string, context: PipeContext): Item {
  if (type === "environment" && name === "currentdirectory")
    return { text: processFolder(runspace, context) ?? ANY_TEXT };
  if (type === "string" && name === "empty") return { text: "" };
  if (type?.endsWith("specialfolder")) return { text: name };
  if (type === "text.encoding") return { text: name, type };
  return /^(?:datetime|datetimeoffset|math|int)$/.test(type ?? "") ? SCALAR : UNKNOWN;
}

/** .NET resolves a relative path where the process started, wherever PowerShell has moved since. */
function processFolder({ scope }: Runspace, { remote }: PipeContext): string | null {
  return remote === scope.remote ? scope.cwd : null;
}

export function callDotNet(
  runspace: Runspace,
  owner: Item,
  name: string,
  given: readonly Item[],
  context: PipeContext,
): Item {
  const program = `${owner.type ?? "object"}${owner.isType ? "::" : "."}${name}`;
  // An object that the script constructed, such as a web client, is no target.
  const targets = owner.isType || owner.type?.includes(".") ? given : [owner, ...given];
  const words = [{ text: "--" }, ...targets.flatMap(valuesOf)];
  const launch = new Launch(program, settingOf(runspace, context, processFolder(runspace, context)), words);
  methods ??= [...fileMethods(), ...networkMethods(), ...runningMethods(), ...computingMethods()];
  const run = methods.find(([pattern]) => pattern.test(program))?.[1];
  if (hasGaps(program)) launch.mark("dynamic");
  const args = owner.type === "file" ? [owner, ...given] : given;
  const output = run?.({ owner, args, launch, runspace, context });
  if (launch.marks.length > 0) launch.emit({ kind: "run", traits: launch.marks });
  return output ?? { ...unknownFrom([owner, ...given]), type: name === "new" ? owner.type : undefined };
}

let methods: readonly MethodRow[] | undefined;

function pathsIn(item: Item | undefined): ShellValue[] {
  return leavesOf(item ?? UNKNOWN).map((leaf) => asPath(leaf, false));
}

function marked(trait: Trait): MethodRow[1] {
  return ({ launch }) => {
    launch.mark(trait);
    return UNKNOWN;
  };
}

/** A method that does `act` to the file that is its first argument. */
function onFile(act: (file: ShellValue, call: MethodCall) => unknown): MethodRow[1] {
  return (call) => {
    for (const file of pathsIn(call.args[0])) act(file, call);
    return unknownFrom(call.launch.inputs);
  };
}

function transfer(moves: boolean): MethodRow[1] {
  return onFile((source, { args, launch }) => {
    for (const target of pathsIn(args[1])) launch.write(target, launch.read(source));
    if (moves) launch.remove(source, ["recursive"]);
  });
}

function fileMethods(): MethodRow[] {
  const data = ({ args }: MethodCall): ShellValue => joined(leavesOf(args[1] ?? UNKNOWN), "\n");
  return [
    [/^io\.file::delete$|[.:]deletefile$/, onFile((file, { launch }) => launch.remove(withWildcards(file)))],
    [
      /[.:]delete(?:folder|directory)$/,
      onFile((file, { launch }) => launch.remove(withWildcards(file), ["recursive"])),
    ],
    [
      /^io\.directory::delete$/,
      onFile((file, { launch, args }) => launch.remove(file, [mayBeTrue(args[1]) ? "recursive" : "metadata"])),
    ],
    [
      /^file\.delete$/,
      onFile((file, { launch, args }) => launch.remove(file, mayBeTrue(args[1]) ? ["recursive"] : [])),
    ],
    [/^(?:io\.(?:file|directory)::(?:move|replace)|file\.moveto)$|[.:]move(?:file|folder|directory)$/, transfer(true)],
    [/^(?:io\.file::copy|file\.copyto)$|[.:]copy(?:file|folder|directory)$/, transfer(false)],
    [
      /^io\.file::(?:read|open(?:read|text))|^file\.open(?:read|text)|^io\.streamreader::new/,
      ({ args, launch }) => either(pathsIn(args[0]).map((file) => launch.read(file))),
    ],
    [/^io\.file::append/, onFile((file, call) => call.launch.write(file, data(call), ["append"]))],
    [/^io\.file::write/, onFile((file, call) => call.launch.write(file, data(call)))],
    [
      /^(?:io\.file::|file\.)(?:create|open)|^io\.(?:streamwriter|filestream)::new/,
      onFile((file, { launch, args }) =>
        args.some(({ text }) => /^read$/i.test(text)) ? launch.read(file) : launch.write(file),
      ),
    ],
    // A document, an image or a workbook.
    [
      /\.save(?:as)?$/,
      ({ args: [file], launch }) => {
        const isPath = file !== undefined && file.text !== ANY_TEXT;
        for (const path of isPath ? pathsIn(file) : []) launch.write(path);
        return NOTHING;
      },
    ],
    [/^io\.directory::createdirectory/, onFile((file, { launch }) => launch.create(file))],
    [
      /^io\.(?:file|directory)info::new/,
      ({ args, launch }) => collected(pathsIn(args[0]).map((path) => fileAt(launch, path))),
    ],
    [
      /^(?:io\.directory::|file\.)(?:get|enumerate)(?:files|directories|filesystem)/,
      ({ args, launch }) => {
        const pattern = exactText(args[1]) ?? "*";
        const depth = args.length > 2 ? "**/" : "";
        return collected(
          pathsIn(args[0]).map(({ text }) => fileAt(launch, { text: `${text}/${depth}${pattern}`, glob: true })),
        );
      },
    ],
    [/^io\.compression\.zipfile::(?:create|extract)/, transfer(false)],
    // Whatever else has a `Delete` without arguments is a file, a shadow copy or the like.
    [
      /\.delete$/,
      ({ owner, args, launch }) => {
        if (args.every(({ type }) => type === "boolean")) launch.remove(unknownFrom([owner]));
        return NOTHING;
      },
    ],
    [/^microsoft\.win32\.registry::setvalue|\.(?:deletesubkey|reg(?:write|delete))/, marked("changes_system")],
  ];
}

function withWildcards(file: ShellValue): ShellValue {
  return { ...file, glob: file.glob || file.text.includes("*") };
}

function networkMethods(): MethodRow[] {
  const exchange = ({ args: [url = UNKNOWN], launch }: MethodCall, method?: string, body: ShellValue[] = []): Item =>
    request(launch, { urls: leavesOf(url), method, body });
  return [
    [
      /\.downloadfile/,
      (call) => {
        const reply = exchange(call);
        for (const file of pathsIn(call.args[1])) call.launch.write(file, reply);
        return NOTHING;
      },
    ],
    [
      /\.(?:download(?:string|data)|get(?:string|bytearray|stream)?async)|webrequest::create|webclient\.openread/,
      exchange,
    ],
    [
      /\.uploadfile/,
      (call) =>
        exchange(
          call,
          "POST",
          pathsIn(call.args.at(-1)).map((file) => call.launch.read(file)),
        ),
    ],
    [
      /\.(?:upload(?:string|data|values)|(?:post|put|patch)async)/,
      (call) => exchange(call, "POST", leavesOf(call.args.at(-1))),
    ],
    [/\.deleteasync/, (call) => exchange(call, "DELETE")],
    [
      /^net\.sockets\.(?:tcp|udp)client(?:::new|\.connect)/,
      ({ owner, args: [host], launch }) => ({
        ...(host ? launch.contact(host, ["raw_socket"]) : UNKNOWN),
        type: owner.type,
      }),
    ],
    [/^net\.(?:sockets\.tcp|http)listener::new/, marked("listens")],
  ];
}

function runningMethods(): MethodRow[] {
  const compile = ({ args, launch, runspace, context }: MethodCall): Item =>
    either(textsOf(args[0] ?? UNKNOWN, "\n").map((code) => compileText(runspace, launch.program ?? "", code, context)));
  return [
    [/scriptblock::create$|\.(?:invokescript|newscriptblock|addscript|expandstring)$/, compile],
    [
      /^diagnostics\.process::start$|\.shellexecute$/,
      ({ args: [file = UNKNOWN, line = NOTHING], runspace, context }) => runCommandLine(runspace, file, line, context),
    ],
    [/^diagnostics\.process\.start$|^reflection\.assembly::load$|^activator::createinstance$/, marked("dynamic")],
    [
      /^wscript\.shell\.(?:run|exec)$/,
      ({ args: [line = UNKNOWN], runspace, context }) =>
        runProgram(runspace, [{ text: "cmd" }, { text: "/c" }, line], undefined, context),
    ],
    [/^process\.(?:kill|terminate|stop|stopservice)$/, marked("stops_process")],
    [/^diagnostics\.process::getprocesses/, () => ({ text: ANY_TEXT, type: "process" })],
    [
      /^environment::setenvironmentvariable$/,
      ({ args: [name, value = NOTHING, target], launch, runspace, context }) => {
        if (target && !/^process$/i.test(target.text)) launch.mark("changes_system");
        else writeVariable(runspace, `env:${name?.text}`, value, context);
        return NOTHING;
      },
    ],
    [
      /(?:sql|sqlite|oledb|odbc|oracle)command::new$/,
      ({ args: [query], launch, owner }) => {
        for (const text of leavesOf(query)) launch.interpret("sql", text);
        return { ...UNKNOWN, type: owner.type };
      },
    ],
    [/clipboard::get|\.copyfromscreen$/, marked("captures")],
  ];
}

function computingMethods(): MethodRow[] {
  const onEach =
    (change: (item: Item) => Item): MethodRow[1] =>
    ({ args }) =>
      mapped(args[0] ?? UNKNOWN, change);
  return [
    [
      /^collections\.(?:generic\.)?(?:arraylist|list|hashset|queue|stack)(?:`1)?::new$/,
      ({ args }) => arrayOf(args.flatMap(leavesOf).filter(({ type }) => type !== "number")),
    ],
    [/^io\.path::join$/, ({ args }) => joinedPath(args)],
    // A part that starts at a root replaces those before it.
    [
      /^io\.path::combine$/,
      ({ args }) =>
        joinedPath(
          args.slice(
            Math.max(
              0,
              args.findLastIndex(({ text }) => /^(?:[\\/]|[a-z]:)/i.test(text)),
            ),
          ),
        ),
    ],
    [
      /^io\.path::getfullpath$/,
      ({ args, launch }) => collected(pathsIn(args[0]).map((path) => withText(path, fileAt(launch, path).text))),
    ],
    [/^io\.path::getfilename$/, onEach(nameOf)],
    [/^io\.path::getfilenamewithoutextension$/, onEach(baseNameOf)],
    [/^io\.path::getdirectoryname$/, onEach(parentOf)],
    [/^io\.path::gettemppath$/, ({ runspace }) => ({ text: `${readVariable(runspace, "env:temp").text}/` })],
    [/^io\.path::gettempfilename$/, () => ({ text: FRESH_TEMP_PATH })],
    [/^io\.path::(?:getrandomfilename|getextension)$/, () => ({ text: SOME_NAME })],
    [/^(?:guid|math|datetime|int|timespan)::|::exists$|^string::isnull/, () => SCALAR],
    [/^environment::getenvironmentvariable$/, ({ args, runspace }) => readVariable(runspace, `env:${args[0]?.text}`)],
    [
      /^environment::getfolderpath$/,
      ({ args, launch }) => {
        const folder = SPECIAL_FOLDERS.get(args[0]?.text.toLowerCase() ?? "");
        return folder === undefined ? UNKNOWN : { text: launch.world.place.home + folder };
      },
    ],
    [/^string::format$/, ({ args: [format = UNKNOWN, ...values] }) => formatted(format, values)],
    [/^string::join$/, ({ args: [separator, ...values] }) => either(textsOf(collected(values), separator?.text))],
  ];
}
