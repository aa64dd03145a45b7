import { ANY_TEXT, SOME_NAME } from "../../gaps.ts";
import { FRESH_TEMP_PATH } from "../../paths.ts";
import type { Launch } from "../../programs/launch.ts";
import { Options } from "../../programs/options.ts";
import { copy, inFolder, move } from "../../programs/tables/machine/files.ts";
import { joined, type ShellValue, UNKNOWN, withText } from "../../programs/value.ts";
import type { Trait } from "../../traits.ts";
import { collected, either, type Item, leavesOf, mapped, NOTHING, SCALAR, unknownFrom } from "../items.ts";
import { readVariable, writeVariable } from "../names.ts";
import { asPath, baseNameOf, fileAt, joinedPath, nameOf, parentOf, providerOf } from "../paths.ts";
import { linesOf, runProgram } from "../programs.ts";
import { type CmdletCall, type CmdletRow, type CmdletTable, LITERAL_PATH, printed } from "./cmdlet.ts";

const HERE: ShellValue = { text: "." };
const FILTERS = `${LITERAL_PATH} filter include exclude`;

/** Leaves out the paths that are not files, and records a change to the registry or the certificate stores. */
function filesToChange(call: CmdletCall, paths: readonly ShellValue[], value: Item = UNKNOWN): ShellValue[] {
  for (const path of paths) {
    const provider = providerOf(path);
    if (provider === "env" || provider === "variable") {
      writeVariable(call.runspace, path.text.replace(/:\//, ":"), value, call.context);
    } else if (provider === "function" || provider === "alias") {
      if (value !== NOTHING) call.mark("dynamic");
    } else if (provider) call.mark("changes_system");
  }
  return paths.filter((path) => providerOf(path) === undefined);
}

/** What `-Filter` and `-Include` pick in a folder or among a wildcard's matches, or nothing if neither is given. */
function filtered(call: CmdletCall, path: ShellValue): ShellValue[] | undefined {
  const patterns = call.has("include") ? call.all("include") : call.all("filter");
  if (patterns.length === 0 || (path.glob && !path.text.endsWith("/*") && path.text !== "*")) return undefined;
  const folder = path.glob ? path.text.slice(0, -1) : `${path.text}/`;
  const depth = call.has("recurse") || call.has("depth") ? "**/" : "";
  return patterns.map(({ text }) => ({ text: folder + depth + text.replaceAll(ANY_TEXT, "*"), glob: true }));
}

function remove(call: CmdletCall): Item {
  const given = [...call.paths(), ...call.bound.rest.flatMap(leavesOf).map((item) => asPath(item))];
  const isGiven = given.length > 0 || call.get("path") || call.get("literalpath");
  const files = filesToChange(call, isGiven ? given : [UNKNOWN], NOTHING);
  const traits: Trait[] = call.has("recurse") ? ["recursive"] : [];
  return call.act((launch) => {
    for (const file of files) {
      // A filter that a plain path matches does not spare it.
      const picked = file.glob || call.has("recurse") ? filtered(call, file) : undefined;
      for (const one of picked ?? [file]) launch.remove(one, traits);
    }
    return [];
  });
}

function list(call: CmdletCall): Item {
  const given = call.paths();
  const isDeep = call.has("recurse") || call.has("depth");
  return call.act((launch) =>
    (given.length > 0 ? given : [HERE]).flatMap((path) => {
      if (providerOf(path)) return [itemOfProvider(call, path)];
      launch.list(path, isDeep ? ["recursive"] : []);
      const all = path.glob ? path : { text: `${path.text}/${isDeep ? "**/*" : "*"}`, glob: true };
      const files = (filtered(call, path) ?? [all]).map((one) => fileAt(launch, one));
      // The path may name a file, which then lists itself.
      if (!path.glob && /[^/.]\.\w+$|\/id_\w+$/.test(path.text)) files.push(fileAt(launch, path));
      return call.has("name") ? files.map(nameOf) : files;
    }),
  );
}

function itemOfProvider(call: CmdletCall, path: ShellValue): Item {
  if (providerOf(path) !== "env") return { text: `${providerOf(path)}:/${SOME_NAME}` };
  const name = path.text.replace(/^env:\/?/i, "");
  if (name === "" || path.glob) return runProgram(call.runspace, [{ text: "printenv" }], undefined, call.context);
  return printed(call, unknownFrom([readVariable(call.runspace, `env:${name}`)]));
}

function locate(call: CmdletCall): Item {
  return call.act((launch) =>
    call.paths().map((path) => {
      if (providerOf(path)) return providerOf(path) === "env" ? itemOfProvider(call, path) : path;
      launch.list(path);
      return fileAt(launch, path);
    }),
  );
}

function read(call: CmdletCall): Item {
  return call.act((launch) =>
    call.paths().map((path) => {
      if (providerOf(path)) return itemOfProvider(call, path);
      const contents = joined((path.glob ? (filtered(call, path) ?? [path]) : [path]).map((one) => launch.read(one)));
      return call.has("raw") ? contents : linesOf(contents);
    }),
  );
}

function digest(call: CmdletCall): Item {
  return unknownFrom([read(call)]);
}

/** `Select-String` searches the files that are piped in, and any other input as text. */
function search(call: CmdletCall): Item {
  const piped = leavesOf(call.input).filter(({ type }) => type === "file");
  const found = call.act((launch) => [...call.paths(false), ...piped].map((path) => launch.read(path)));
  return unknownFrom([found, call.input]);
}

function write(call: CmdletCall, data: ShellValue, appends: boolean, takesInput = false): Item {
  const files = filesToChange(call, call.paths(takesInput), data);
  return call.act((launch) => {
    for (const file of files) launch.write(file, data, appends ? ["append"] : []);
    return [];
  });
}

function writeLines(parameter: string, appends = false): CmdletRow["run"] {
  return (call) => {
    const lines = call.text(parameter);
    const data = call.has("nonewline") ? lines : withText(lines, `${lines.text}\n`);
    write(call, data, appends || call.has("append"), call.get(parameter) !== undefined);
    return call.has("passthru") || call.name === "tee-object" ? (call.input ?? NOTHING) : NOTHING;
  };
}

function transfer(handle: (launch: Launch, options: Options) => void): CmdletRow["run"] {
  return (call) => {
    const sources = call.paths().flatMap((path) => (path.glob && filtered(call, path)) || [path]);
    const given = call.all("destination").map((item) => asPath(item, false));
    const targets = filesToChange(call, given.length > 0 ? given : [HERE]);
    const files = handle === move ? filesToChange(call, sources) : sources.filter((path) => !providerOf(path));
    const flags = call.has("recurse") ? [{ text: "-r" }] : [];
    return call.act((launch) => {
      for (const target of targets) {
        handle(launch, new Options([...flags, { text: "--" }, ...files, target], { values: new Set() }));
      }
      return call.has("passthru") ? [UNKNOWN] : [];
    });
  };
}

function rename(call: CmdletCall): Item {
  return call.act((launch) => {
    for (const file of filesToChange(call, call.paths())) {
      for (const name of call.all("newname")) {
        launch.write(inFolder(parentOf(file), asPath(name, false)), launch.read(file));
      }
      // Files that a wildcard picks keep their folder, so it is not emptied.
      launch.remove(file.glob ? { ...file, text: file.text.replace(/\*$/, SOME_NAME) } : file, ["recursive"]);
    }
    return [];
  });
}

function create(call: CmdletCall): Item {
  const kind = call.name === "mkdir" ? "directory" : (call.get("itemtype")?.text.toLowerCase() ?? "file");
  const folders = call.paths(call.name === "mkdir");
  const names = call.all("name");
  const paths =
    names.length === 0 ? folders : leavesOf(joinedPath([either(folders.length > 0 ? folders : [HERE]), either(names)]));
  const value = call.get("value") ?? (call.name === "mkdir" ? undefined : call.input);
  const files = filesToChange(call, paths, value).map((path) => ({ ...path, glob: false }));
  return call.act((launch) =>
    files.map((file) => {
      if (/^[sjh]/.test(kind)) link(launch, file, asPath(value ?? UNKNOWN, false));
      // With `-Force` a file that is there is emptied.
      else if (!kind.startsWith("d") && (value || call.has("force"))) launch.write(file, joined(leavesOf(value), "\n"));
      else launch.create(file);
      return fileAt(launch, file);
    }),
  );
}

function link(launch: Launch, name: ShellValue, target: ShellValue): void {
  launch.write(name);
  const { real } = launch.path(name);
  if (real !== undefined) launch.remember(real, launch.path(target).real ?? ANY_TEXT);
}

function splitPath(call: CmdletCall): Item {
  const part = call.has("leaf") ? nameOf : call.has("leafbase") ? baseNameOf : parentOf;
  const isOther = ["qualifier", "noqualifier", "extension", "isabsolute"].some((name) => call.has(name));
  return isOther ? UNKNOWN : mapped(call.get("path") ?? call.get("literalpath") ?? call.input ?? UNKNOWN, part);
}

function joinPath(call: CmdletCall): Item {
  const parents: Item = call.get("path") ?? call.input ?? UNKNOWN;
  const children = [call.get("childpath"), call.get("additionalchildpath"), ...call.bound.rest];
  const names = children.flatMap((child) => child?.elements ?? child ?? []);
  return collected((parents.elements ?? [parents]).map((parent) => joinedPath([parent, ...names])));
}

function archive(call: CmdletCall): Item {
  const unpacks = call.name === "expand-archive";
  return call.act((launch) => {
    const contents = unknownFrom(call.paths().map((path) => launch.read(path, unpacks ? [] : ["recursive"])));
    const given = call.all("destinationpath").map((item) => asPath(item, false));
    for (const target of given.length > 0 ? given : [HERE]) {
      launch.write(unpacks ? withText(target, `${target.text}/${SOME_NAME}`) : target, contents);
    }
    return [];
  });
}

function changeAttributes(traits: readonly Trait[]): CmdletRow["run"] {
  return (call) =>
    call.act((launch) => {
      for (const file of filesToChange(call, call.paths())) launch.write(file, UNKNOWN, ["metadata", ...traits]);
      return [];
    });
}

export function fileCmdlets(): CmdletTable {
  const takesPath = { positional: "path", named: FILTERS };
  const content = { positional: "path value", named: FILTERS, switches: "passthru force nonewline asbytestream" };
  const moves = { positional: "path destination", named: FILTERS, switches: "container force recurse passthru" };
  return {
    "remove-item ri rm rmdir del erase rd": { ...takesPath, switches: "recurse force", run: remove },
    "get-childitem gci ls dir": {
      positional: "path filter",
      named: `${LITERAL_PATH} include exclude depth attributes`,
      switches: "recurse=s=r force name followsymlink directory=ad file=af hidden=ah=h readonly=ar system=as",
      run: list,
    },
    "get-item gi, resolve-path rvpa, convert-path cvpa": { ...takesPath, switches: "force relative", run: locate },
    "test-path": { ...takesPath, switches: "isvalid", run: () => SCALAR },
    "get-content gc cat type": { ...takesPath, switches: "raw force wait asbytestream", run: read },
    "import-csv ipcsv, import-clixml, import-powershelldatafile, get-filehash, format-hex fhx": {
      ...takesPath,
      switches: "useculture raw includetotalcount skiplimitcheck",
      run: digest,
    },
    "select-string sls": {
      positional: "pattern path",
      named: LITERAL_PATH,
      switches: "simplematch casesensitive quiet list noemphasis notmatch allmatches raw",
      run: search,
    },
    "set-content sc, set-item si": { ...content, run: writeLines("value") },
    "add-content ac": { ...content, run: writeLines("value", true) },
    "clear-content clc, clear-item cli": { ...content, run: (call) => write(call, NOTHING, false, true) },
    "out-file, tee-object tee": {
      positional: "path=filepath encoding",
      named: `${LITERAL_PATH} inputobject variable`,
      switches: "append force noclobber=nooverwrite nonewline",
      run(call) {
        for (const { text } of call.all("variable"))
          writeVariable(call.runspace, text, call.input ?? UNKNOWN, call.context);
        return writeLines("inputobject")?.(call) ?? NOTHING;
      },
    },
    "export-csv epcsv, export-clixml, start-transcript": {
      ...takesPath,
      switches: `append force noclobber=nooverwrite useculture includetypeinformation=iti notypeinformation=nti noheader
        includeinvocationheader useminimalheader`,
      run: (call) => write(call, unknownFrom([call.input, call.get("inputobject")]), call.has("append")),
    },
    "copy-item cpi cp copy": { ...moves, run: transfer(copy) },
    "move-item mi mv move": { ...moves, run: transfer(move) },
    "rename-item rni ren": { ...moves, positional: "path newname", run: rename },
    "new-item ni, mkdir md": {
      positional: "path",
      named: "name itemtype=type value=target",
      switches: "force",
      run: create,
    },
    "new-temporaryfile": { run: () => ({ text: FRESH_TEMP_PATH, type: "file" }) },
    "compress-archive, expand-archive": {
      positional: "path destinationpath",
      named: LITERAL_PATH,
      switches: "update force passthru",
      run: archive,
    },
    "set-acl": { ...takesPath, switches: "passthru clearcentralaccesspolicy", run: changeAttributes(["permissions"]) },
    [`set-itemproperty sp, new-itemproperty, remove-itemproperty rp, clear-itemproperty clp, rename-itemproperty rnp,
      unblock-file`]: { ...takesPath, switches: "force passthru", run: changeAttributes([]) },
    "join-path": {
      positional: "path=pspath childpath",
      named: "additionalchildpath",
      switches: "resolve",
      run: joinPath,
    },
    "split-path": {
      ...takesPath,
      switches: "parent leaf leafbase extension qualifier noqualifier resolve isabsolute",
      run: splitPath,
    },
  };
}
