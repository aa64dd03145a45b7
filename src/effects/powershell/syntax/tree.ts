import type { Range } from "../../scope.ts";

/** PowerShell's syntax, reduced to what bears on effects. Statements give values too, so one type serves for all. */
export type Syntax = Range &
  (
    | { readonly type: "text"; readonly text: string; readonly isNumber?: boolean }
    /** A string or a bare word with expansions in it. */
    | { readonly type: "template"; readonly parts: readonly Syntax[] }
    | { readonly type: "variable"; readonly name: string }
    | { readonly type: "list"; readonly items: readonly Syntax[] }
    /** Statements in `( )`, `$( )` or `@( )`, or the body of a branch or loop. */
    | { readonly type: "group"; readonly body: readonly Syntax[]; readonly isArray?: boolean }
    | { readonly type: "block"; readonly parameters: readonly DeclaredParameter[]; readonly body: Syntax }
    | { readonly type: "table"; readonly entries: readonly (readonly [key: Syntax, value: Syntax])[] }
    | { readonly type: "typeName"; readonly name: string }
    | { readonly type: "cast"; readonly name: string; readonly operand: Syntax }
    /** With `args` it is a call of a method. */
    | { readonly type: "member"; readonly owner: Syntax; readonly name: Syntax; readonly args?: readonly Syntax[] }
    | { readonly type: "index"; readonly owner: Syntax; readonly index: Syntax }
    | { readonly type: "operation"; readonly operator: string; readonly left?: Syntax; readonly right: Syntax }
    | { readonly type: "assignment"; readonly target: Syntax; readonly operator: string; readonly value: Syntax }
    /** `isDotted`: started with `.`, so that it runs in its caller's scope. */
    | {
        readonly type: "command";
        readonly name: Syntax;
        readonly args: readonly Argument[];
        readonly isDotted: boolean;
      }
    | { readonly type: "pipeline"; readonly stages: readonly Stage[] }
    | { readonly type: "chain"; readonly links: readonly Syntax[]; readonly operators: readonly string[] }
    | { readonly type: "if"; readonly branches: readonly Branch[] }
    | { readonly type: "foreach"; readonly variable: string; readonly source: Syntax; readonly body: Syntax }
    /** `while`, `do` and `for`, with their tests and steps as parts of the body. */
    | { readonly type: "loop"; readonly body: Syntax }
    | { readonly type: "switch"; readonly subject: Syntax; readonly isFile: boolean; readonly cases: readonly Branch[] }
    | { readonly type: "try"; readonly body: Syntax; readonly handlers: readonly Syntax[]; readonly last?: Syntax }
    | { readonly type: "function"; readonly name: string; readonly block: ScriptBlock }
    /** Code that may run at any later time: a trap, or the members of a class. */
    | { readonly type: "deferred"; readonly blocks: readonly ScriptBlock[] }
    /** `return`, `break`, `continue`, `throw` or `exit`. */
    | { readonly type: "jump"; readonly value?: Syntax }
  );

export type SyntaxOf<Type extends Syntax["type"]> = Extract<Syntax, { type: Type }>;
export type ScriptBlock = SyntaxOf<"block">;

export interface DeclaredParameter {
  readonly name: string;
  readonly isSwitch: boolean;
  readonly fallback?: Syntax;
}

/** `-name`, `-name:value`, a value, or a variable that is splatted with `@`. */
export interface Argument {
  readonly name?: string;
  readonly value?: Syntax;
  readonly isSplatted?: boolean;
}

export interface Redirection {
  readonly file: Syntax;
  readonly appends: boolean;
  readonly takesOutput: boolean;
}

export interface Stage {
  readonly node: Syntax;
  readonly redirections: readonly Redirection[];
}

/** An `else` has no test. */
export interface Branch {
  readonly test?: Syntax;
  readonly body: Syntax;
}
