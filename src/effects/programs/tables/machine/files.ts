import { posix } from "node:path";
import { ANY_TEXT, SOME_NAME } from "../../../gaps.ts";
import { FRESH_TEMP_PATH, resolveEntry } from "../../../paths.ts";
import { isCredentialPath } from "../../../sensitive-paths.ts";
import type { Trait } from "../../../traits.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, type ShellValue, UNKNOWN, withText } from "../../value.ts";

const HERE: ShellValue = { text: "." };
const TARGET_FOLDER = "-t --target-directory";

/** Where a file lands in a folder. */
export function inFolder(folder: ShellValue, file: ShellValue): ShellValue {
  const name = posix.basename(file.text).replaceAll(ANY_TEXT, SOME_NAME);
  return { text: `${folder.text}/${/^\.{0,2}$/.test(name) ? SOME_NAME : name}`, glob: folder.glob || file.glob };
}

/** Each source of a program like `cp`, with the path that it gets. */
function transfers(launch: Launch, options: Options): [source: ShellValue, target: ShellValue][] {
  const folder = options.value(TARGET_FOLDER);
  const target = folder ?? options.operands.at(-1);
  const sources = folder ? options.operands : options.operands.slice(0, -1);
  if (!target) return [];
  const isFolder =
    folder !== undefined ||
    sources.length > 1 ||
    /(?:^|\/)\.{0,2}$/.test(target.text) ||
    [launch.world.place.home, "/tmp"].includes(launch.path(target).absolute ?? "");
  return sources.map((source) => [source, isFolder || source.glob ? inFolder(target, source) : target]);
}

function sparing(options: Options): Trait[] {
  return options.has("-n --no-clobber -i --interactive -b --backup") ? ["keeps_existing"] : [];
}

export function copy(launch: Launch, options: Options): void {
  const traits: Trait[] = options.has("-r -R -a --recursive --archive -recurse /s /e") ? ["recursive"] : [];
  for (const [source, target] of transfers(launch, options)) {
    const mode: Trait[] = isSpecialMode(options.value("-m --mode")?.text) ? ["opens_up"] : [];
    launch.write(target, launch.read(source, traits), [...mode, ...sparing(options)]);
  }
}

export function move(launch: Launch, options: Options): void {
  for (const [source, target] of transfers(launch, options)) {
    launch.write(target, launch.read(source), sparing(options));
    launch.remove(source, ["recursive"]);
  }
}

function link(launch: Launch, options: Options): void {
  const [only, second] = options.operands;
  const pairs = only && !second ? [[only, inFolder(HERE, only)] as const] : transfers(launch, options);
  for (const [target, name] of pairs) {
    const path = launch.path(name, resolveEntry);
    launch.emit({ kind: "write", path, traits: options.has("-f --force") ? [] : ["keeps_existing"] });
    if (!options.has("-s --symbolic")) launch.read(target);
    if (path.real === undefined || path.inside) continue;
    const isRelative = !/^[/~]/.test(target.text) && !target.text.startsWith(ANY_TEXT) && options.has("-s --symbolic");
    const leadsTo = launch.path(isRelative ? withText(target, `${posix.dirname(path.real)}/${target.text}`) : target);
    launch.remember(path.real, leadsTo.real ?? ANY_TEXT);
  }
}

/** Whether a mode lets everyone write, or sets the user or group on execution. */
function isSpecialMode(mode = ""): boolean {
  if (/^[0-7]{3,5}$/.test(mode)) return (Number.parseInt(mode, 8) & 0o6002) !== 0;
  return mode.split(",").some((clause) => /^[ug]*[oa][ugoa]*[+=][rxX]*w|[+=][rwxX]*s/.test(clause));
}

function chmod(launch: Launch, options: Options, args: readonly ShellValue[]): void {
  const hasMode = !options.has("--reference") && !args.some(({ text }) => /^-[rwx]+$/.test(text));
  const mode = hasMode ? (options.operands[0]?.text ?? "") : "";
  const sharesReading = /^[0-7]+$/.test(mode) ? (Number.parseInt(mode, 8) & 0o44) !== 0 : /^[goa]*\+r/.test(mode);
  for (const file of options.operands.slice(hasMode ? 1 : 0)) {
    const traits: Trait[] = ["permissions", "metadata"];
    if (options.has("-R --recursive")) traits.push("recursive");
    if (isSpecialMode(mode) || (sharesReading && isCredentialPath(launch.path(file), launch.world.place))) {
      traits.push("opens_up");
    }
    launch.write(file, UNKNOWN, traits);
  }
}

function list(launch: Launch, options: Options): void {
  const folders = options.operands.length > 0 ? options.operands : [HERE];
  for (const folder of folders) launch.list(folder, options.has("-R") ? ["recursive"] : []);
  const names = folders.map((folder) => (folder.glob || options.has("-d") ? folder : { text: "*", glob: true }));
  launch.output = options.has("-l") ? UNKNOWN : joined(names, "\n");
}

function dd(launch: Launch, { operands }: Options): void {
  const setting = (name: string): ShellValue | undefined => {
    const operand = operands.findLast(({ text }) => text.startsWith(`${name}=`));
    return operand && withText(operand, operand.text.slice(name.length + 1));
  };
  const input = launch.read(setting("if") ?? { text: "-" });
  const data = setting("count") ? { ...input, endless: false } : input;
  const output = setting("of");
  if (output) launch.write(output, data);
  else launch.output = data;
}

function mktemp(launch: Launch, options: Options): void {
  const folder = options.value("-p --tmpdir");
  const [template] = options.operands;
  const isPlaced = template && !options.has("-t --tmpdir");
  const text = folder
    ? `${folder.text}/${posix.basename(FRESH_TEMP_PATH)}`
    : isPlaced
      ? template.text
      : FRESH_TEMP_PATH;
  launch.output = { text };
  launch.create(launch.output);
}

const CHANGES_OWNER: ProgramRow = { operands: ["text", "permissions"], recursive: "-R --recursive" };

export const FILES: ProgramTable = {
  "ls dir exa eza": { values: "-I --ignore", handle: list, examples: { metadata: ["{ls,dir,exa,eza} src"] } },
  "tree du": {
    values: "-L -I -P -d --exclude",
    operands: ["list"],
    recursive: true,
    examples: { recursive: ["{tree,du} src"] },
  },
  "stat file df lsattr getfacl": {
    values: "-c --format",
    operands: ["list"],
    examples: { metadata: ["{stat,file,df,lsattr,getfacl} a"] },
  },
  "rm grm srm unlink": {
    operands: ["delete"],
    recursive: "-r -R --recursive",
    examples: { recursive: ["{rm,grm,srm,unlink} {-r,-R,--recursive} a"] },
  },
  "rimraf trash trash-put del-cli": {
    operands: ["delete"],
    recursive: true,
    examples: { delete: ["{rimraf,trash,trash-put,del-cli} a"] },
  },
  shred: { values: "-n -s", operands: ["delete"], examples: { delete: ["shred a"] } },
  "cp gcp ditto": { values: `${TARGET_FOLDER} -S`, handle: copy, examples: { write: ["{cp,gcp,ditto} a b"] } },
  install: {
    values: `${TARGET_FOLDER} -m -o -g --mode`,
    handle(launch, options) {
      if (options.has("-d")) for (const folder of options.operands) launch.create(folder);
      else copy(launch, options);
    },
    examples: { opens_up: ["install -m 4755 a b"] },
  },
  "mv gmv": { values: `${TARGET_FOLDER} -S`, handle: move, examples: { delete: ["{mv,gmv} a b"] } },
  "ln link": { values: TARGET_FOLDER, handle: link, examples: { write: ["{ln,link} a b"] } },
  rename: { dryRun: "-n", operands: ["text", "write"], examples: { write: ["rename s/a/b/ a"] } },
  "mkdir mkfifo": { values: "-m --mode", operands: ["create"], examples: { write: ["{mkdir,mkfifo} a"] } },
  touch: { values: "-d -t -r", operands: ["create"], examples: { write: ["touch a"] } },
  mktemp: { values: "-p --suffix", handle: mktemp, examples: { harmless: ["rm -r $(mktemp -d)"] } },
  "truncate fallocate": {
    values: "-s -l -r --size",
    operands: ["write"],
    examples: { write: ["{truncate,fallocate} -l 0 a"] },
  },
  split: { values: "-b -l -n -a", operands: ["read", "write"], examples: { write: ["split a part"] } },
  dd: { handle: dd, examples: { write: ["dd if=a of=b"] } },
  chmod: { handle: chmod, examples: { opens_up: ["chmod 777 a"] } },
  "chown chgrp chflags chcon": {
    ...CHANGES_OWNER,
    examples: { recursive: ["{chown,chgrp,chflags,chcon} {-R,--recursive} me a"] },
  },
  chattr: {
    ...CHANGES_OWNER,
    does: { changes_system: "-i|-a" },
    examples: { changes_system: ["chattr {-i,-a} a"], recursive: ["chattr {-R,--recursive} +i a"] },
  },
  setfacl: {
    values: "-m -x -M",
    operands: ["permissions"],
    recursive: "-R",
    examples: { recursive: ["setfacl -R -m u:me:r a"] },
  },
  gio: {
    commands: { "remove trash": { operands: ["delete"], recursive: true, does: { destroys: "--empty" } } },
    examples: { delete: ["gio {remove,trash} a"], destroys: ["gio trash --empty"] },
  },
  "trash-empty": { dryRun: "--dry-run", does: { destroys: "**" }, examples: { destroys: ["trash-empty"] } },
};
