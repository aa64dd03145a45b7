import { posix } from "node:path";
import { ANY_TEXT, SOME_NAME } from "../gaps.ts";
import { Launch, type Setting } from "../programs/launch.ts";
import { startProgram } from "../programs/start.ts";
import { derived, EMPTY, joined, NAME, type ShellValue } from "../programs/value.ts";
import type { Range, Scope } from "../scope.ts";
import { CmdState } from "./state.ts";

/** The commands that cmd runs itself. Their name ends at a slash or a dot, as in `cd..` and `rd/s/q`. */
const INTERNAL =
  /^(?:cd|chdir|pushd|popd|del|erase|rd|rmdir|md|mkdir|dir|type|copy|move|ren|rename|echo|set|call|start)(?=$|[\s/\\,;=(]|\.(?!\w))/i;
const DOES_NOTHING = /^(?:goto|exit|pause|cls|title|color|setlocal|endlocal|shift|ver|chcp)(?:$|[\s:/])/i;
const WITH_DRIVE = /^\s*\/d\b/i;
/** Programs that take the place of cmd's own commands in the tables. */
const STAND_INS: Readonly<Record<string, string>> = { type: "cat", md: "mkdir", rename: "ren" };

/** The surroundings of one part of a script: its input, its output and where it runs. */
export interface Flow {
  readonly stdin?: ShellValue;
  readonly captured: boolean;
  /** It runs whenever the script does. */
  readonly isCertain: boolean;
  /** What follows runs only if it succeeds. */
  readonly succeeds?: boolean;
  /** The variables of the `for` loops around it. */
  readonly counters: ReadonlyMap<string, ShellValue>;
}

/** Runs single commands: cmd's own, and programs through the tables that serve every shell. */
export class CmdCommands {
  protected readonly state: CmdState;
  /** The current statement. */
  protected range: Range = { start: 0, end: 0 };
  private readonly made: Setting["made"] = new Map();

  constructor(protected readonly scope: Scope) {
    this.state = new CmdState(scope);
  }

  /** A command's text with the variables that are looked up as it runs. */
  protected filled(text: string, { counters }: Flow): string {
    this.scope.spend(text.length);
    const withCounters = text.replace(/%(?:~([fdpnxsatz]{0,9}))?([^\s%])/g, (found, parts = "", name: string) => {
      const value = counters.get(name);
      if (!value) return found;
      this.scope.spend(value.text.length);
      this.state.origin = derived(ANY_TEXT, [this.state.origin, value]);
      if (parts === "" || parts === "f") return value.text;
      if (parts === "nx") return posix.basename(value.text.replaceAll("\\", "/")).replaceAll(ANY_TEXT, SOME_NAME);
      return /[dp]/.test(parts) ? ANY_TEXT : SOME_NAME;
    });
    return this.state.expandDelayed(withCounters);
  }

  protected word(text: string): ShellValue {
    return {
      ...(text.includes(ANY_TEXT) && this.state.origin),
      text,
      glob: /[*?]/.test(text) && !/^\/|:\/\//.test(text),
    };
  }

  /** cmd's own commands also split at commas and between switches, as in `/s/q`. */
  protected words(text: string, isInternal: boolean): ShellValue[] {
    const found = text.match(isInternal ? /(?:"[^"]*"?|[^\s",;])+/g : /(?:"[^"]*"?|[^\s"])+/g) ?? [];
    return found
      .flatMap((word) =>
        isInternal && /^(?:\/[a-z?](?::?-?[a-z]{1,2})?)+$/i.test(word) ? word.split(/(?=\/)/) : [word],
      )
      .map((word) => this.word(word.replaceAll('"', "")));
  }

  protected launches(program: string | undefined, { stdin, captured }: Flow): Launch[] {
    const { scope, range, made } = this;
    const variables = this.state.environment();
    return this.state.folders.map(
      (cwd) =>
        new Launch(program, {
          scope,
          range,
          cwd,
          remote: scope.remote,
          traits: [],
          stdin,
          captured,
          made,
          variables,
          start: startProgram,
        }),
    );
  }

  protected command(line: string, flow: Flow): ShellValue {
    const text = line.trimStart();
    if (text === "" || DOES_NOTHING.test(text)) return EMPTY;
    // A drive's letter alone moves to the folder last used on that drive.
    if (/^[a-z]:\s*$/i.test(text)) return this.changeFolder(`${text.trim()}/${SOME_NAME}`, flow, true);
    const name = INTERNAL.exec(text)?.[0].toLowerCase();
    const rest = text.slice(name?.length ?? 0);
    switch (name) {
      case undefined:
        return this.program(this.words(text, false), flow);
      case "cd":
      case "chdir":
      case "pushd":
        if (name === "pushd")
          this.state.pushed.push(flow.isCertain ? this.state.folders : [...this.state.folders, null]);
        return this.changeFolder(
          rest.replace(WITH_DRIVE, "").replaceAll('"', "").trim() || ".",
          flow,
          name === "pushd" || WITH_DRIVE.test(rest),
        );
      case "popd":
        this.state.moveTo(this.state.pushed.pop() ?? [null]);
        return EMPTY;
      case "set":
        return this.set(rest.trimStart(), flow);
      case "echo":
        return this.program([{ text: name }, this.word(rest.slice(1))], flow);
      case "call":
        return /^\s*:/.test(rest) ? EMPTY : this.command(this.state.expand(rest), flow);
      case "start":
        return this.start(rest, flow);
      default: {
        const args = this.words(rest, true);
        const isPosix = name === "dir" || name === "md" || name === "mkdir";
        return this.program(
          [{ text: STAND_INS[name] ?? name }, ...args.filter((arg) => !isPosix || !/^\/\w/.test(arg.text))],
          flow,
        );
      }
    }
  }

  private program([command, ...args]: readonly ShellValue[], flow: Flow): ShellValue {
    if (!command) return EMPTY;
    const name = command.text.replaceAll("\\", "/");
    const outputs = this.launches(undefined, flow).map((launch) => {
      // cmd looks in the current folder first.
      const isHere =
        /^[^/]+\.(?:bat|cmd)$/i.test(name) || (/^[^/]+\.exe$/i.test(name) && this.scope.file(launch.path(command)));
      return startProgram([{ ...command, text: isHere ? `./${name}` : name }, ...args], launch.setting);
    });
    return joined(outputs);
  }

  private changeFolder(folder: string, flow: Flow, changesDrive: boolean): ShellValue {
    const ends = this.launches("cd", flow).flatMap((launch) => {
      const from = launch.cwd;
      launch.enter(this.word(folder));
      // Without `/d`, a folder on another drive leaves the shell where it is.
      const isThere = flow.succeeds || launch.isInKnownFolder();
      return isThere && (changesDrive || launch.cwd?.[0] === from?.[0]) ? [launch.cwd] : [launch.cwd, from];
    });
    this.state.moveTo(ends);
    return EMPTY;
  }

  private set(rest: string, flow: Flow): ShellValue {
    const [, option, assignment = ""] = /^(\/[ap])?\s*(.*)$/is.exec(rest) ?? [];
    const plain = assignment.startsWith('"')
      ? assignment.slice(1, assignment.lastIndexOf('"') || undefined)
      : assignment;
    const equals = plain.indexOf("=");
    if (equals < 0) return this.program([{ text: "printenv" }, ...this.words(plain, false)], flow);
    const asked = option?.toLowerCase() === "/p" ? derived(ANY_TEXT, [flow.stdin]) : NAME;
    const value = option ? asked : this.word(plain.slice(equals + 1));
    this.state.assign(plain.slice(0, equals).replace(/[-+*/]$/, ""), value, flow.isCertain);
    return EMPTY;
  }

  /** `start` takes a window's title in quotes and its own switches, and then a command. */
  private start(rest: string, flow: Flow): ShellValue {
    const [own = ""] =
      /^(?:\s*\/(?:d\s*(?:"[^"]*"|\S+)|\w+))*(?:\s*"[^"]*")?(?:\s*\/(?:d\s*(?:"[^"]*"|\S+)|\w+))*/i.exec(rest) ?? [];
    const folder = /\/d\s*("[^"]*"|\S+)/i.exec(own)?.[1];
    const { folders } = this.state;
    if (folder) this.changeFolder(folder.replaceAll('"', ""), { ...flow, succeeds: true }, true);
    const command = rest.slice(own.length);
    if (!/^\s*"?https?:/i.test(command)) this.command(command, { ...flow, isCertain: false });
    this.state.moveTo(folders);
    return EMPTY;
  }
}
