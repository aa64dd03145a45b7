import { ANY_TEXT, SOME_NAME } from "../../gaps.ts";

/** Works out the shell commands that `make` or `just` would run. */

export type RecipeDialect = "make" | "just";

interface Recipe {
  readonly targets: readonly string[];
  /** The parameters of a recipe of `just`, each as `name` or `name=default`. */
  readonly parameters: readonly string[];
  readonly needs: string;
  readonly lines: string[];
}

const ASSIGNMENT = /^ *(?:export |override )?([\w.-]+) *([:?+]{0,2})= *(.*)/;
const ALIAS = /^alias +([\w-]+) *:= *([\w-]+)/;
const DEFINITION = /^define +([\w.-]+).*\n([\s\S]{0,20000}?)^endef/gm;
const RULE = /^@?([^\s#:][^#:]*)::?(?!=)([^;#]*)(?:;(.*))?/;
const MAKE_REFERENCE = /\$\$|\$[({]((?:[^(){}]|[({][^(){}]{0,200}[)}]){0,400})[)}]|\$[@<^*?]/g;
const JUST_REFERENCE = /\{\{([^{}]{0,200})\}\}/g;
/** Make's functions that filter or rename files. Their last argument stands for the result, whose folder it shares. */
const RENAMING =
  /^(?:wildcard|notdir|basename|sort|strip|abspath|(?:patsubst|subst) [^,]*,[^,/~]*(?:\/%[^,]*)?,|(?:filter|filter-out|addsuffix) [^,]*,) ?(.*)/;
const BUILT_IN = { RM: "rm -f", MAKE: "make", CC: "cc", CXX: "c++", CURDIR: "$$PWD" };
const MAX_EXPANSIONS = 8;

export class Recipes {
  private readonly recipes: Recipe[] = [];
  private readonly aliases = new Map<string, string>();
  private readonly variables = new Map(Object.entries(BUILT_IN));

  /** `spend` counts work, and throws when there has been too much. */
  constructor(
    private readonly dialect: RecipeDialect,
    texts: readonly string[],
    private readonly spend: (chars: number) => void,
  ) {
    for (const text of texts) this.parse(text);
  }

  /** The commands for these operands: goals, `NAME=value` settings and, for `just`, a recipe's arguments. */
  commandsFor(operands: readonly string[]): string[] {
    const goals = this.goalsOf(operands);
    const commands: string[] = [];
    const targets = this.recipes.map((recipe) => recipe.targets.flatMap((target) => this.wordsOf(target)));
    for (const goal of goals.add("%")) {
      this.spend(this.recipes.length);
      for (const { needs, lines } of this.recipes.filter((_, at) => targets[at]?.includes(goal))) {
        for (const need of this.wordsOf(needs)) goals.add(need);
        commands.push(...this.commandsOf(lines));
      }
    }
    return commands;
  }

  private parse(text: string): void {
    const rest = text.replace(DEFINITION, (_, name: string, body: string) => {
      this.variables.set(name, body.replace(/^[\s@+-]+/gm, ""));
      return "";
    });
    let current: Recipe | undefined;
    for (const line of rest.replace(/\\\r?\n/g, " ").split(/\r?\n/)) {
      const isIndented = /^\s+\S/.test(line);
      const [, name, operator = "", value = ""] = ASSIGNMENT.exec(line) ?? [];
      const [, alias, original = ""] = ALIAS.exec(line) ?? [];
      const [, head, needs = "", inline] = RULE.exec(line) ?? [];
      if (name !== undefined && !(isIndented && this.dialect === "just")) this.assign(name, operator, value);
      else if (alias !== undefined) this.aliases.set(alias, original);
      else if (head !== undefined) {
        current = this.add(head, needs);
        if (inline) current.lines.push(inline);
      } else if (isIndented) {
        // An edit may hold a recipe's lines without the rule above them. They then count for every target.
        current ??= this.add("%", "");
        current.lines.push(line);
      }
    }
  }

  private assign(name: string, operator: string, value: string): void {
    const before = this.variables.get(name);
    const text = this.dialect === "just" ? literalOf(value) : value.replace(/\s*#.*/, "");
    if (operator === "+") this.variables.set(name, `${before ?? ""} ${text}`);
    else if (operator !== "?" || before === undefined) this.variables.set(name, text);
  }

  private add(head: string, needs: string): Recipe {
    const words = head.trim().split(/\s+/);
    const names = this.dialect === "just" ? 1 : words.length;
    const recipe = { targets: words.slice(0, names), parameters: words.slice(names), needs, lines: [] };
    this.recipes.push(recipe);
    return recipe;
  }

  private goalsOf(operands: readonly string[]): Set<string> {
    const words = [...operands];
    const goals = new Set<string>();
    const addGoal = (goal: string): void => {
      goals.add(goal);
      for (const parameter of this.recipes.find(({ targets }) => targets[0] === goal)?.parameters ?? []) {
        const [, many, name = "", fallback = ""] = /^([*+])?\$?([\w-]*)=?(.*)/.exec(parameter) ?? [];
        const given = words.splice(0, many ? words.length : 1);
        this.variables.set(name, given.length > 0 || many ? given.join(" ") : literalOf(fallback));
      }
    };
    for (let word = words.shift(); word !== undefined; word = words.shift()) {
      const [, name, , value = ""] = ASSIGNMENT.exec(word) ?? [];
      if (name !== undefined) this.variables.set(name, value);
      else if (!/^\d+$/.test(word)) addGoal(this.aliases.get(word) ?? word);
    }
    const first = this.recipes.find(({ targets }) => !/^[.%]/.test(targets[0] ?? ""))?.targets[0];
    if (goals.size === 0 && first !== undefined) addGoal(this.variables.get(".DEFAULT_GOAL") ?? first);
    return goals;
  }

  /** Each line gets a shell of its own, unless a `#!` line makes the recipe one script. */
  private commandsOf(lines: readonly string[]): string[] {
    const shebang = /^\s*#!.*/.exec(lines[0] ?? "")?.[0];
    if (shebang === undefined) return lines.map((line) => this.expanded(line).replace(/^[\s@+-]+/, ""));
    return /sh\b/.test(shebang) ? [this.expanded(lines.map((line) => line.trim()).join("\n"))] : [];
  }

  private wordsOf(text: string): string[] {
    return this.expanded(text)
      .split(/[\s()]+/)
      .filter(Boolean);
  }

  /** The text as the shell gets it. What make does not define is left to the shell, as a variable of the environment. */
  private expanded(text: string, depth = 0): string {
    this.spend(text.length);
    if (this.dialect === "just") {
      return text.replace(JUST_REFERENCE, (_, name: string) => this.variables.get(name.trim()) ?? ANY_TEXT);
    }
    const expand = (inner: string): string => (depth < MAX_EXPANSIONS ? this.expanded(inner, depth + 1) : ANY_TEXT);
    return text.replace(MAKE_REFERENCE, (all, inner?: string) => {
      if (all === "$$") return "$";
      if (inner === undefined) return SOME_NAME;
      if (inner.startsWith("shell ")) return `$(${expand(inner.slice("shell ".length))})`;
      const renamed = RENAMING.exec(inner)?.[1];
      if (renamed !== undefined) return expand(renamed);
      const [name = "", suffixes] = (/^call +([\w.-]+)/.exec(inner)?.[1] ?? inner).split(":");
      const value = this.variables.get(name);
      if (value !== undefined) return expand(value);
      if (suffixes !== undefined) return SOME_NAME;
      return /^\w+$/.test(name) ? `\${${name}}` : ANY_TEXT;
    });
  }
}

/** The value of an expression of `just`, if it is one plain string. */
function literalOf(expression: string): string {
  return /^(["'])([^"']*)\1\s*(?:#.*)?$/.exec(expression)?.[2] ?? ANY_TEXT;
}
