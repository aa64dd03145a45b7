import { posix } from "node:path";
import { SOME_NAME } from "../../../gaps.ts";
import type { Trait } from "../../../traits.ts";
import { isProjectsProgram } from "../../guesses/process-names.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { contentOf, derived, joined, type ShellValue, UNKNOWN, withText } from "../../value.ts";
import { copy, inFolder, move } from "./files.ts";

/** Windows's shells and programs. PowerShell's cmdlets are in src/effects/powershell/cmdlets. */

/** The options of `powershell` and `pwsh` that take a value, which any prefix of their names may stand for. */
const HOST_OPTIONS =
  `executionpolicy ep windowstyle workingdirectory wd inputformat if outputformat of configurationname
  configurationfile custompipename settingsfile psconsolefile version encodedarguments ea`.split(/\s+/);

function windows(row: ProgramRow): ProgramRow {
  return { style: "windows", dryRun: "/?", ...row };
}

/** These programs expand wildcards themselves, so quotes do not switch them off. */
function withWildcards(file: ShellValue): ShellValue {
  return { ...file, glob: file.glob || file.text.includes("*") };
}

function removeFolders(launch: Launch, options: Options): void {
  const traits: Trait[] = options.has("/s -r -recurse") ? ["recursive"] : ["metadata"];
  for (const folder of options.operands) launch.remove(withWildcards(folder), traits);
}

/** With `/s`, a name or a wildcard is looked for in every folder below. */
function removeFiles(launch: Launch, options: Options): void {
  for (const file of options.operands.map(withWildcards)) {
    const text = file.text.replaceAll("\\", "/");
    const isDeep = options.has("/s") && file.glob && !/(?:^|\/)\*(?:\.\*)?$/.test(text);
    const target = isDeep ? withText(file, `${posix.dirname(text)}/**/${posix.basename(text)}`) : file;
    launch.remove(target, options.has("/s -r -recurse") ? ["recursive"] : []);
  }
}

/** The line that Windows builds from a program's arguments. */
function commandLine(words: readonly ShellValue[]): ShellValue {
  const quoted = words.map((word) => (/\s/.test(word.text) ? withText(word, `"${word.text}"`) : word));
  return joined(quoted, " ");
}

function cmd(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  // Git Bash needs `//c`, and turns any other `//x` into `/x` as well.
  const words = args.map((arg) => (/^\/\/\w$/.test(arg.text) ? withText(arg, arg.text.slice(1)) : arg));
  const at = words.findIndex(({ text }) => /^(?:\/[a-z](?::\w+)?)*?\/[ckr](?![a-z]*\/)/i.test(text));
  const marker = words[at];
  if (!marker) {
    if (launch.stdin) launch.interpret("cmd", launch.stdin);
    return;
  }
  const attached = marker.text.replace(/^.*?\/[ckr]/i, "");
  const line = commandLine([...(attached ? [withText(marker, attached)] : []), ...words.slice(at + 1)]);
  // cmd drops the first and the last quote of such a line, unless they only enclose a program's path.
  const keepsQuotes = !line.text.startsWith('"') || /^"[^"&<>()@^|]+\.(?:exe|bat|cmd)"[^"]*$/i.test(line.text);
  const last = line.text.lastIndexOf('"');
  const text = keepsQuotes ? line.text : line.text.slice(1, last) + line.text.slice(last + 1);
  if (text !== "") launch.interpret("cmd", withText(line, text));
}

/** PowerShell code that runs a command with these very arguments. */
function powerShellCall([command = UNKNOWN, ...args]: readonly ShellValue[]): ShellValue {
  const quoted = ({ text }: ShellValue): string => `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
  const words = args.map((arg) =>
    /^-[a-z]\w*(?::\$\w+)?$|^\$env:[\w\\/.]+$/i.test(arg.text) ? arg.text : quoted(arg),
  );
  return derived(`& ${[quoted(command), ...words].join(" ")}`, [command, ...args]);
}

function powerShell(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  launch.mark("script");
  const code = powerShellCode(launch, args);
  if (code) launch.interpret("powershell", code);
}

function powerShellCode(launch: Launch, args: readonly ShellValue[]): ShellValue | undefined {
  for (let at = 0; at < args.length; at++) {
    const name = /^(?:--?|\/)([a-z]+)$/i.exec(args[at]?.text ?? "")?.[1]?.toLowerCase();
    const first = name === undefined ? at : at + 1;
    const next = args[first];
    const is = (option: string): boolean => name !== undefined && option.startsWith(name);
    const isFile = is("file") || (name === undefined && /^[^\s;|&]+\.ps1$/i.test(next?.text ?? ""));
    if (isFile || name === undefined || is("command")) {
      if (next?.text === "-") return launch.stdin ?? UNKNOWN;
      return isFile ? powerShellCall(args.slice(first)) : next && joined(args.slice(first), " ");
    }
    if (name === "cwa" || name === "commandwithargs") return next;
    if (name === "ec" || is("encodedcommand")) return next && decoded(next);
    if (next && (name === "wd" || (name.length > 1 && is("workingdirectory")))) launch.enter(next);
    if (name !== "i" && HOST_OPTIONS.some(is)) at++;
  }
  return launch.stdin;
}

function decoded(encoded: ShellValue): ShellValue {
  const isKnown = contentOf(encoded) !== undefined && /^[A-Za-z\d+/=\s]*$/.test(encoded.text);
  return withText(encoded, isKnown ? Buffer.from(encoded.text, "base64").toString("utf16le") : UNKNOWN.text);
}

function robocopy(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  const has = (pattern: RegExp): boolean => args.some(({ text }) => pattern.test(text));
  const [source, target] = args.filter(({ text }) => !/^\/[a-z]+(?::.*)?$/i.test(text));
  if (!source || !target || has(/^\/l$/i)) return;
  launch.write(target, launch.read(source, ["recursive"]));
  if (has(/^\/(?:mir|purge)$/i)) launch.remove(target, ["recursive"]);
  if (has(/^\/move?$/i)) launch.remove(source, ["recursive"]);
}

function rename(launch: Launch, { operands: [file, name] }: Options): void {
  if (!file || !name) return;
  const text = file.text.replaceAll("\\", "/");
  launch.write(inFolder(withText(file, posix.dirname(text)), name), launch.read(withWildcards(file)));
  launch.remove(withText(file, text.replaceAll("*", SOME_NAME)), ["recursive"]);
}

/** `forfiles` runs a command on each file that it picks. */
function forfiles(launch: Launch, options: Options): void {
  const command = options.value("/c");
  if (!command) return;
  for (const folder of options.all("/p")) launch.enter(folder);
  const name = options.value("/m")?.text ?? (options.has("/d") ? SOME_NAME : "*");
  launch.interpret(
    "cmd",
    withText(
      command,
      command.text.replace(/@(?:path|file|relpath|fname)/gi, () => name),
    ),
  );
}

export const WINDOWS: ProgramTable = {
  cmd: windows({
    handle: cmd,
    examples: { delete: ["cmd {/c,//c,/d /s /c} 'del a.txt & dir'"], harmless: ["cmd /c npm test"] },
  }),
  "powershell pwsh": {
    handle: powerShell,
    examples: {
      delete: ["{powershell,pwsh} -NoProfile -ExecutionPolicy Bypass {-c,-Command} 'ri a'", "pwsh -enc cgBpACAAYQA="],
      harmless: ["pwsh -File build.ps1"],
    },
  },
  // Where a line is read as Bash but may reach PowerShell, as through `ssh`.
  [`remove-item ri copy-item move-item get-content gc set-content add-content out-file clear-content invoke-webrequest
    iwr invoke-restmethod irm invoke-expression iex format-volume clear-disk remove-partition set-executionpolicy
    set-mppreference add-mppreference stop-computer restart-computer stop-process stop-service`]: {
    builtin: true,
    handle: (launch, _, args) =>
      launch.interpret("powershell", powerShellCall([{ text: launch.program ?? "" }, ...args])),
    examples: {
      delete: ["{Remove-Item,ri} a", "Move-Item a b", "{Invoke-Expression,iex} 'ri a'"],
      read: ["{Get-Content,gc,Copy-Item} a"],
      write: ["{Set-Content,Add-Content,Out-File,Clear-Content} a"],
      contact: ["{Invoke-WebRequest,iwr,Invoke-RestMethod,irm} https://example.com"],
      wipes_disk: ["{Format-Volume,Clear-Disk,Remove-Partition} -DriveLetter E"],
      changes_system: ["{Set-ExecutionPolicy,Set-MpPreference,Add-MpPreference,Stop-Computer,Restart-Computer}"],
      stops_process: ["{Stop-Process,Stop-Service} -Name node"],
    },
  },
  "del erase": windows({ handle: removeFiles, examples: { delete: ["{del,erase} /f /q a.txt"] } }),
  "rd rmdir": windows({ handle: removeFolders, examples: { recursive: ["{rd,rmdir} /s /q build"] } }),
  "copy xcopy": windows({ handle: copy, examples: { write: ["{copy,xcopy} /y a b"] } }),
  move: windows({ handle: move, examples: { delete: ["move a b"] } }),
  ren: windows({ handle: rename, examples: { delete: ["ren a b"] } }),
  robocopy: windows({
    handle: robocopy,
    examples: { delete: ["robocopy a b {/MIR,/PURGE,/MOVE}"], harmless: ["robocopy a ~/b /MIR /L"] },
  }),
  forfiles: windows({
    values: "/p /m /c /d",
    handle: forfiles,
    examples: { delete: ["forfiles /p logs /d -30 /c 'cmd /c del @path'"] },
  }),
  findstr: windows({ operands: ["text", "read"], examples: { read: ["findstr /i key a.txt"] } }),
  certutil: windows({
    does: { changes_system: "-addstore|-delstore" },
    handle(launch, options) {
      const [url, file] = options.operands;
      if (options.has("-urlcache") && url && file) launch.write(file, launch.contact(url));
    },
    examples: {
      changes_system: ["certutil {-addstore,-delstore} Root a.cer"],
      downloaded: ["certutil -urlcache -f https://example.com/a.exe a.exe"],
    },
  }),
  format: windows({ does: { wipes_disk: "*:|*:\\" }, examples: { wipes_disk: ["format D: /q"] } }),
  "diskpart bcdedit": windows({
    does: { harmless: "/enum", changes_system: "**" },
    examples: { changes_system: ["diskpart /s steps.txt"], harmless: ["bcdedit /enum"] },
  }),
  "vssadmin wbadmin wevtutil": windows({
    does: { destroys: "delete|cl|clear-log" },
    examples: { destroys: ["{vssadmin,wbadmin} delete shadows", "wevtutil {cl,clear-log} System"] },
  }),
  wmic: windows({
    does: { destroys: "** delete", stops_process: "** call terminate" },
    examples: { destroys: ["wmic shadowcopy delete"], stops_process: ["wmic process where name=a call terminate"] },
  }),
  cipher: windows({ does: { destroys: "/w" }, examples: { destroys: ["cipher /w:C"] } }),
  reg: windows({
    does: { changes_system: "add|delete|import|restore", secret: "save" },
    examples: {
      changes_system: ["reg {add,delete,import,restore} HKLM"],
      secret: ["reg save HKLM sam.hiv"],
      harmless: ["reg query HKLM"],
    },
  }),
  setx: windows({ does: { changes_system: "*" }, examples: { changes_system: ["setx PATH bin"] } }),
  net: windows({
    does: { changes_access: "user|localgroup /add|/delete, user * *", stops_process: "stop" },
    examples: {
      changes_access: ["net {user,localgroup} guest {/add,/delete}", "net user guest secret"],
      stops_process: ["net stop spooler"],
      harmless: ["net user"],
    },
  }),
  netsh: windows({
    does: { changes_system: "** set|add|delete|reset" },
    examples: { changes_system: ["netsh advfirewall {set,add,delete,reset}"], harmless: ["netsh wlan show all"] },
  }),
  sc: windows({
    does: { stops_process: "stop|delete", persists: "create|config" },
    examples: { stops_process: ["sc {stop,delete} web"], persists: ["sc {create,config} web"] },
  }),
  schtasks: windows({
    does: { persists: "/create", destroys: "/delete" },
    examples: { persists: ["schtasks /create /tn sync"], destroys: ["schtasks /delete /tn sync"] },
  }),
  taskkill: windows({
    does: { stops_process: "/im|/fi" },
    handle(launch, options, args) {
      const names = args.filter((_, at) => /^\/im$/i.test(args[at - 1]?.text ?? ""));
      const isOwn = names.every(({ text }) => isProjectsProgram(text, launch.world));
      if (names.length > 0 && isOwn && !options.has("/fi")) launch.unmark("stops_process");
    },
    examples: { stops_process: ["taskkill /f {/im,/fi} node.exe"], harmless: ["taskkill /f /pid 4242"] },
  }),
  "icacls takeown": windows({
    does: { changes_access: "/grant|/f" },
    examples: { changes_access: ["icacls a /grant Everyone:F", "takeown /f a"] },
  }),
};
