import type { PathTarget } from "../effect.ts";
import type { Command } from "../facets/command.ts";
import { ANY_TEXT, fillGaps, hasGaps } from "../gaps.ts";
import { hostOf } from "../hosts.ts";
import type { Stake } from "../loss/stake.ts";
import { isUnder, resolveEntry, resolveGlob, resolvePath } from "../paths.ts";
import { isSink } from "../places.ts";
import type { EffectDraft, Language, Nesting, Range, Scope } from "../scope.ts";
import type { Trait } from "../traits.ts";
import type { World } from "../world.ts";
import { contentOf, derived, EMPTY, isTokenHost, type ShellValue, split, UNKNOWN } from "./value.ts";

/** The circumstances in which a program is started. */
export interface Setting {
  readonly scope: Scope;
  readonly range: Range;
  readonly cwd: string | null;
  readonly remote: string | undefined;
  /** Added to each effect. */
  readonly traits: readonly Trait[];
  readonly stdin: ShellValue | undefined;
  /** Its output goes to a pipe, a file or a variable, and not to the agent. */
  readonly captured: boolean;
  /** The folders and links that the script has made so far, each with where it leads. */
  readonly made: Map<string, string>;
  /** The variables that the script has set, which the program may read. */
  readonly variables?: Command["variables"];
  /** Those of them that were set in front of this command, and so are certain to be in its environment. */
  readonly assignments?: readonly string[];
  /** The command that starts it, if that is not the shell itself. */
  readonly outer?: Command;
  /** Starts a program and gives its output. */
  start(argv: readonly ShellValue[], setting: Setting): ShellValue;
}

/** The name given to a working folder that a wildcard picked, as in `cd lib-?`. */
const SOME_FOLDER = "…";
const MAX_MADE = 256;
/** What resolving a path costs, in the units of `Scope.spend`. */
const COST_OF_PATH = 64;
const STDIN = /^(?:-|\/dev\/stdin|\/dev\/fd\/0)$/;
const ENDLESS_DEVICE = /^\/dev\/(?:zero|u?random)$/;

/** One start of one program. A row calls these methods to say what the program does, and each records effects. */
export class Launch {
  /** What it prints, if its row knows. Otherwise that is unknown text made from its input. */
  output: ShellValue | undefined;
  /** The files and downloads that it has taken in. */
  readonly inputs: ShellValue[] = [];
  /** The traits of its `run` effect. */
  marks: Trait[] = [];
  /** The hosts that it has contacted or sent to. */
  readonly hosts: (string | undefined)[] = [];
  /** It has run another program. */
  hasWrapped = false;
  /** Arguments that may hold a command for it to run, where its row cannot say at which word that starts. */
  passedOn: readonly ShellValue[] | undefined;
  /** What it would discard, for its `run` effect. */
  stakes: readonly Stake[] | undefined;
  /** The file that it runs. */
  script: PathTarget | undefined;
  cwd: string | null;
  readonly remote: string | undefined;
  readonly world: World;
  /** What the facets of its effects are made from. */
  readonly command: Command;

  constructor(
    public program: string | undefined,
    readonly setting: Setting,
    words: readonly ShellValue[] = [],
  ) {
    const { variables, stdin, outer = setting.scope.command } = setting;
    this.command = { name: program, words, variables, stdin, outer, valued: [], handedOn: [] };
    this.cwd = setting.cwd;
    this.remote = setting.remote;
    this.world = setting.scope.world;
  }

  get stdin(): ShellValue | undefined {
    return this.setting.stdin;
  }

  /** Unknown text that carries the origins of its input and of all that it has read or downloaded. */
  carried(): ShellValue {
    return { ...derived(ANY_TEXT, [this.stdin, ...this.inputs]), glob: false };
  }

  emit(draft: EffectDraft): void {
    const { scope, range, traits, remote } = this.setting;
    const all = traits.length === 0 ? draft.traits : [...(draft.traits ?? []), ...traits];
    const stakes = draft.kind === "run" ? this.stakes : undefined;
    const { program, command, cwd } = this;
    scope.emit(
      { program, command, cwd, stakes, ...(remote !== undefined && { remote }), ...draft, traits: all },
      range,
    );
  }

  mark(...traits: Trait[]): void {
    this.marks.push(...traits);
  }

  unmark(...traits: Trait[]): void {
    this.marks = this.marks.filter((trait) => !traits.includes(trait));
  }

  path(value: ShellValue, resolve = resolvePath): PathTarget {
    this.setting.scope.spend(COST_OF_PATH);
    const resolved = (value.glob ? resolveGlob : resolve)(value.text, this);
    const path = value.typed === undefined ? resolved : { ...resolved, typed: value.typed };
    if (path.real === undefined || this.remote !== undefined) return path;
    for (const [link, target] of this.setting.made) {
      const isLinkItself = path.real === link && resolve === resolveEntry && !path.inside && !value.text.endsWith("/");
      if (link === target || !isUnder(path.real, link) || isLinkItself) continue;
      return { ...path, real: resolvePath(target + path.real.slice(link.length), this).real };
    }
    return path;
  }

  /** Changes its working folder, as `git -C` does. */
  enter(folder: ShellValue): void {
    this.command.handedOn.push(folder.text);
    const { absolute, inside } = this.path(folder);
    const isKnown = absolute !== undefined && !folder.text.includes(ANY_TEXT) && !folder.text.includes("\n");
    this.cwd = isKnown ? (inside ? `${absolute}/${SOME_FOLDER}` : absolute) : null;
  }

  /** Whether the folder that it has entered is known to exist. If not, a shell's `cd` to it may fail. */
  isInKnownFolder(): boolean {
    const { cwd, world, setting } = this;
    if (cwd === null) return false;
    // In a trace, the session's own record stands in for the disk.
    const wasMadeEarlier = (): boolean => !world.survey && setting.scope.file({ typed: cwd, real: cwd }) !== undefined;
    const known = [setting.cwd, world.place.home, ...world.place.workspace, ...setting.made.keys()];
    return (
      cwd === "/tmp" ||
      known.some((folder) => folder !== null && isUnder(folder, cwd)) ||
      (this.remote === undefined && (world.disk(cwd).exists || wasMadeEarlier()))
    );
  }

  /** Reads a file, or standard input for `-`, and gives what is known of its contents. */
  read(file: ShellValue, traits: readonly Trait[] = []): ShellValue {
    const contents = file.stream ?? (STDIN.test(file.text) ? (this.stdin ?? UNKNOWN) : this.readFiles(file, traits));
    this.inputs.push(contents);
    return contents;
  }

  list(file: ShellValue, traits: readonly Trait[] = []): void {
    for (const path of this.paths(file)) this.emit({ kind: "read", path, traits: ["metadata", ...traits] });
  }

  write(file: ShellValue, data: ShellValue = UNKNOWN, traits: readonly Trait[] = []): void {
    if (file.text === "-" || file.stream) return;
    const all: Trait[] = [...traits];
    if (data.downloaded) all.push("downloaded");
    if (data.tokenFor) all.push("secret");
    for (const path of this.paths(file)) {
      const fills: Trait[] = data.endless ? ["exhausts"] : [];
      this.emit({ kind: "write", path, content: contentOf(data), sources: data.sources, traits: [...all, ...fills] });
    }
  }

  /** Makes an empty file or folder. */
  create(file: ShellValue): void {
    for (const path of this.paths(file)) {
      this.emit({ kind: "write", path, traits: ["metadata"] });
      if (path.real !== undefined && !path.inside) this.remember(path.real, path.real);
    }
  }

  remove(file: ShellValue, traits: readonly Trait[] = []): void {
    for (const path of this.paths(file, resolveEntry)) this.emit({ kind: "delete", path, traits });
  }

  /** Deletes everything in a folder. */
  empty(folder: ShellValue): void {
    this.remove({ text: `${folder.text}/*`, typed: folder.typed ?? folder.text, glob: true }, ["recursive"]);
  }

  /** May replace any file in a folder. That is asked about unless the disk shows that nothing would be lost. */
  overwriteAll(folder: ShellValue): void {
    const { real, inside } = this.path(folder);
    this.mark("discards_work");
    if (real === undefined || inside) return;
    this.stakes = [{ kind: "deleted", path: real, pattern: "**" }];
  }

  /** Notes a folder or link that the script makes, which the disk does not show yet. */
  remember(path: string, leadsTo: string): void {
    const { made } = this.setting;
    if (made.size < MAX_MADE && (path !== leadsTo || !made.has(path))) made.set(path, leadsTo);
  }

  /** Contacts a host, and gives what comes back. An address that was built from a file or a secret sends it. */
  contact(address: ShellValue | undefined, traits: readonly Trait[] = []): ShellValue {
    const target = destination(address);
    if (address && carriesData(address, target.host)) return this.send(address, EMPTY, traits);
    this.hosts.push(target.host);
    this.emit({ kind: "contact", ...target, traits });
    return this.download();
  }

  send(address: ShellValue | undefined, data: ShellValue, traits: readonly Trait[] = []): ShellValue {
    const target = destination(address);
    const { sources, secret } = derived("", [address && carriesData(address, target.host) ? address : undefined, data]);
    this.hosts.push(target.host);
    const all: Trait[] = secret ? [...traits, "secret"] : [...traits];
    this.emit({ kind: "send", ...target, content: contentOf(data), sources, traits: all });
    return this.download();
  }

  /** Runs another program, with this one's input and output. */
  exec(argv: readonly ShellValue[], changes: Partial<Setting> = {}): void {
    if (argv.length === 0) return;
    const { setting, cwd } = this;
    const traits = [...setting.traits, ...(changes.traits ?? [])];
    this.hasWrapped = true;
    this.output = setting.start(argv, { ...setting, cwd, outer: this.command, ...changes, traits });
  }

  /** Hands code to the reader for its language. Code whose text is unknown marks the run as `dynamic`. */
  interpret(language: Language, code: ShellValue, nesting: Nesting = {}): void {
    if (code.downloaded && language !== "sql") this.mark("downloaded");
    const source = contentOf(code);
    if (source === undefined) {
      if (language !== "sql") this.mark("dynamic");
      return;
    }
    const { scope, range, traits, remote } = this.setting;
    const all = [...traits, ...(nesting.traits ?? [])];
    this.command.handedOn.push(code.text);
    scope.read(language, source, range, {
      command: this.command,
      cwd: this.cwd,
      remote,
      stdin: code === this.stdin ? undefined : this.stdin,
      ...nesting,
      traits: all,
    });
  }

  /** Takes a file as the script that is run, and gives its text if the session wrote it or a pipe supplies it. */
  load(file: ShellValue): ShellValue | undefined {
    this.mark("script");
    if (file.stream || STDIN.test(file.text)) return file.stream ?? this.stdin;
    this.script = this.path(file);
    const known = this.remote === undefined ? this.setting.scope.file(this.script) : undefined;
    if (known?.downloaded) this.mark("downloaded");
    return known?.content === undefined ? undefined : { text: known.content };
  }

  private download(): ShellValue {
    const reply = { text: ANY_TEXT, downloaded: true };
    this.inputs.push(reply);
    return reply;
  }

  private readFiles(file: ShellValue, traits: readonly Trait[]): ShellValue {
    if (ENDLESS_DEVICE.test(file.text)) return { text: ANY_TEXT, endless: true };
    const sources = this.paths(file);
    for (const path of sources) this.emit({ kind: "read", path, traits });
    const [first] = sources;
    if (!first) return EMPTY;
    const known = sources.length === 1 && this.remote === undefined ? this.setting.scope.file(first) : undefined;
    this.setting.scope.spend(known?.content?.length ?? 0);
    return { text: known?.content ?? ANY_TEXT, sources, downloaded: known?.downloaded };
  }

  /** A value may hold a path on each line, as the output of `ls` or of several branches does. */
  private paths(file: ShellValue, resolve = resolvePath): PathTarget[] {
    if (file.stream) return [];
    const paths = split(file, /\n/).map((line) => this.path(line, resolve));
    return resolve === resolveEntry ? paths : paths.filter((path) => !isSink(path.absolute));
  }
}

/** Whether an address was built from a file or a secret, other than a token that logs in to its own host. */
function carriesData(address: ShellValue, host: string | undefined): boolean {
  const isLogin = address.tokenFor && isTokenHost(address, host) && !hasGaps(address.text.replace(/^[^@]*@/, ""));
  return address.sources !== undefined || (address.secret === true && !isLogin);
}

function destination(address: ShellValue | undefined): Pick<EffectDraft, "host" | "url"> {
  if (address === undefined) return {};
  const authority = /^(?:[^/]*\/\/)?(?:[^/?#]*@)?([^/?#:]*)/.exec(address.text)?.[1] ?? "";
  const host = hasGaps(authority) ? undefined : hostOf(address.text);
  return address.text.includes("://") ? { host, url: fillGaps(address.text, "…") } : { host };
}
