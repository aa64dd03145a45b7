import type { Command } from "../facets/command.ts";
import { ANY_TEXT } from "../gaps.ts";
import { derived, type ShellValue, UNKNOWN } from "../programs/value.ts";
import { environmentVariable, listedVariables } from "../programs/windows-environment.ts";
import type { Scope } from "../scope.ts";

const MAX_FOLDERS = 8;
const EXPANSION = /%%|%(?:~[a-z]*)?[\d*]|%([a-z_][\w()]*)(:[^%]*)?%/gi;

/** The variables of a batch script, and the folders that it may be in. */
export class CmdState {
  folders: readonly (string | null)[];
  readonly pushed: (readonly (string | null)[])[] = [];
  /** Where the unknown parts of the current statement came from, such as a secret. */
  origin: ShellValue = UNKNOWN;
  /** Counts the changes to its variables and folders. */
  changes = 0;
  private readonly variables = new Map<string, ShellValue>();
  /** The variables that have had more than one value. */
  private readonly changed = new Set<string>();
  private visited: readonly (string | null)[];

  constructor(private readonly scope: Scope) {
    this.folders = [scope.cwd];
    this.visited = this.folders;
  }

  moveTo(folders: readonly (string | null)[]): void {
    if (folders.some((folder) => !this.folders.includes(folder))) this.changes++;
    this.folders = bounded(folders);
    this.visited = bounded([...this.visited, ...folders]);
  }

  /** An assignment that may not have run leaves a variable unknown, unless it gives the value that it had. */
  assign(typed: string, value: ShellValue, isCertain: boolean): void {
    const name = typed.toLowerCase();
    const differs = this.lookUp(name).text !== value.text;
    if (differs) this.changes++;
    if (differs && this.variables.has(name)) this.changed.add(name);
    const isKnown = isCertain || !differs || !this.variables.has(name);
    this.variables.set(name, isKnown ? value : derived(ANY_TEXT, [value]));
  }

  /** The variables that the script has set, which its programs inherit. */
  environment(): Command["variables"] {
    return listedVariables(this.variables, (name) => [this.lookUp(name)]);
  }

  /** A jump may reach a label from anywhere in the script. */
  arriveAtLabel(): void {
    this.scope.spend(this.changed.size);
    for (const name of this.changed) this.variables.set(name, UNKNOWN);
    this.folders = this.visited;
  }

  /** Replaces `%NAME%` and the script's arguments in a line. */
  expand(line: string): string {
    return line.replace(EXPANSION, (found, name?: string, edit?: string) => {
      if (found === "%%") return "%";
      const argument = /^%~?([1-9])$/.exec(found)?.[1];
      if (argument) return this.scope.argv[Number(argument) - 1] ?? ANY_TEXT;
      return name === undefined || edit ? ANY_TEXT : this.use(name);
    });
  }

  /** Replaces `!NAME!`, which is looked up as each command runs. */
  expandDelayed(text: string): string {
    return text.replace(/!([a-z_]\w*)!/gi, (_, name: string) => this.use(name));
  }

  private use(name: string): string {
    const value = this.lookUp(name.toLowerCase());
    this.scope.spend(value.text.length);
    this.origin = derived(ANY_TEXT, [this.origin, value]);
    return value.text;
  }

  private lookUp(name: string): ShellValue {
    const [folder, other] = this.folders;
    if (name === "cd") return folder && other === undefined ? { text: folder } : UNKNOWN;
    return this.variables.get(name) ?? environmentVariable(name, this.scope.world);
  }
}

function bounded(folders: readonly (string | null)[]): (string | null)[] {
  const distinct = [...new Set(folders)];
  return distinct.length > MAX_FOLDERS ? [...new Set([...distinct.slice(1 - MAX_FOLDERS), null])] : distinct;
}
