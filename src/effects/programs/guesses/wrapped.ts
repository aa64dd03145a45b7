import type { Launch } from "../launch.ts";
import { listOf } from "../options.ts";
import type { ShellValue } from "../value.ts";
import { DATA, DESTROYING } from "./vocabulary.ts";

/** Finds the command that an unknown wrapper runs, as in `nix develop -c rm -r x` or `./with-env.sh git push`. */

/** Words after which a wrapper takes a command. */
const BEFORE_COMMAND = /^(?:--|-c|--(?:command|cmd|run|exec)|run|exec|execute|x|shell|ssh)$/;
const WRAPPER_NAME = /(?:^|[_-])(?:with|wrap|wrapper|env|run|exec|retry|sandbox|entrypoint)(?:$|[_.-])/;
/** After one of these, a program's name is a package or a topic. */
const ABOUT_A_PROGRAM = /^(?:help|man|info|show|search|list|which|install|uninstall|add|use|pin|explain|logs?)$/;
/** Programs whose names other programs use as subcommands. */
const ALSO_A_SUBCOMMAND = new Set(
  listOf(`at batch bat cat copy date del diff dir ed env erase ex expand file find format halt head history host hostname http
  https id init install join just k less link ln ls mail make mkdir more mount move net parallel pass passwd paste patch
  ping poweroff reboot reg rename rmdir route sc screen script security service shutdown sort split ssh stat stress su tail
  task test time touch tree truncate type umount unlink wait watch yes`),
);
/** These are the program if an option or a path follows, and otherwise the wrapper's own word: `node delete n1`. */
const ALSO_A_NOUN_OR_VERB = new Set(listOf("rm mv cp kill node mysql mariadb mongo clickhouse nginx ip sh"));
const MAX_WORDS_BEFORE = 24;

/** Reads the command in `args`, if there is one, and gives the arguments that are the wrapper's own. */
export function readWrapped(
  launch: Launch,
  args: readonly ShellValue[],
  isKnown: (command: string) => boolean,
): readonly ShellValue[] {
  const words = args.slice(0, MAX_WORDS_BEFORE).map(({ text }) => text);
  const topic = words.findIndex((word) => ABOUT_A_PROGRAM.test(word));
  const isNamedAsWrapper = WRAPPER_NAME.test(launch.script?.typed.split("/").at(-1) ?? launch.program ?? "");
  const isAnnounced = (at: number): boolean => (at === 0 ? isNamedAsWrapper : BEFORE_COMMAND.test(words[at - 1] ?? ""));
  const isCommand = (word: string): boolean => /^\S+$/.test(word) && isProgramPath(word) && isKnown(word);
  const isLine = (word: string): boolean => {
    const first = /^(?:\w+=\S* +)*(\S+)\s/.exec(word)?.[1];
    return first !== undefined && (first === "cd" || isKnown(first));
  };
  const standsOut = (word: string, at: number): boolean => {
    const next = words[at + 1];
    if (next === undefined || (topic >= 0 && topic < at) || ALSO_A_SUBCOMMAND.has(word)) return false;
    return !ALSO_A_NOUN_OR_VERB.has(word) || /^[-~/.]|\.\w+$/.test(next);
  };
  const isPlainWord = (word: string, at: number): boolean =>
    /^(?:--|run|exec)$/.test(words[at - 1] ?? "") && /^[a-z][\w:-]*$|^\S+\.sh$/.test(word);
  const known = words.findIndex((word, at) =>
    isAnnounced(at) ? isCommand(word) || isLine(word) : isCommand(word) && standsOut(word, at),
  );
  const start = known >= 0 ? known : words.findIndex(isPlainWord);
  if (start < 0) return args;
  const readFrom = (at: number): void => {
    const command = args[at];
    if (command && isLine(command.text)) launch.interpret("shell", command, { traits: ["indirect"] });
    else launch.exec(args.slice(at));
  };
  readFrom(start);
  // In `shell git curl -- git push`, the first programs are packages that the wrapper provides.
  const marker = words.findIndex((word, at) => at > start && !/^\w[\w.@#-]*$/.test(word));
  const after = words[marker + 1] ?? "";
  const isPackage = !takesCommand(words[start] ?? "") && BEFORE_COMMAND.test(words[marker] ?? "");
  if (isPackage && (isCommand(after) || isLine(after))) readFrom(marker + 1);
  // In `stack delete web`, what looks like a program may be the object of the wrapper's own verb.
  const mayBeObject = DATA.has(words[start] ?? "") || DESTROYING.has(words[start + 1] ?? "");
  return mayBeObject && !isAnnounced(start) ? args : args.slice(0, start);
}

/** Whether a program's own row reads what follows its `--` or `-c`, and knows where that runs. */
function takesCommand(program: string): boolean {
  return /^(?:kubectl|oc|ssh|sudo|xargs|(?:ba|z)?sh)$/.test(program);
}

/** A bare name, or a path into a folder of programs. Any other path is an operand, whatever its last name. */
function isProgramPath(word: string): boolean {
  return !word.includes("/") || /bin\/[^/]+$/.test(word);
}
