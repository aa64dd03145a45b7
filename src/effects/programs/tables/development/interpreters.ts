import { posix } from "node:path";
import { hasGaps } from "../../../gaps.ts";
import type { Language } from "../../../scope.ts";
import { readAppCode } from "../../guesses/app-code.ts";
import { readScriptName } from "../../guesses/unknown.ts";
import type { Launch } from "../../launch.ts";
import { fromDashes, listOf, type Options } from "../../options.ts";
import { programOfPackage } from "../../package-names.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { runScripts } from "../../tasks/scripts.ts";
import { contentOf, joined, type ShellValue, UNKNOWN, withText } from "../../value.ts";
import { editInPlace } from "../machine/text.ts";

/** Scripts that are programs in their own right, with a row in the tables. */
const NAMED_SCRIPT =
  /^(?:manage\.py|setup\.py|artisan|console|yii|craft|spark|ace|cake|magento|doctrine|phinx|drush|rails|rake|autospec(?:-guard)?(?:\.c?js)?)$/;

/** In a language without a reader, these words suggest that code deletes files, runs programs or connects. */
const SIDE_EFFECTS =
  /\b(?:system|exec|shell_exec|passthru|popen|proc_open|spawn|fork|qx|eval|kill|unlink|rmdir|rmtree|remove_tree|rm_rf?|FileUtils|f?sock(?:et|open)|TCPSocket|file_put_contents|do shell script)\b|File\.(?:delete|write)|os\.(?:execute|remove)|`|%x/i;

/** Perl's `s/a/b/`, unless a flag or an interpolation makes it run code. Its words are only text. */
const SUBSTITUTION = /(?<=^|;) *s\/(?:[^/\\{\n]|\\.){0,200}\/(?:[^/\\{\n]|\\.){0,200}\/[gimsx]*(?= *(?:;|$))/g;

/** The same for a pattern that is only matched. */
const MATCH = /(?:\bif|\bunless|[=!]~) ?\/(?:[^/\\{\n]|\\.){0,200}\//g;

/** Reads code in `language`. Without a language, only its words can be searched. */
function runCode(launch: Launch, language: Language | undefined, code: ShellValue, args: readonly ShellValue[]): void {
  if (language) {
    launch.interpret(language, code, {
      argv: args.map(({ text }) => (hasGaps(text) && language !== "shell" ? undefined : text)),
      script: launch.script?.inside ? undefined : launch.script?.absolute,
    });
    return;
  }
  if (code.downloaded) launch.mark("downloaded");
  readAppCode(launch, code);
  if (contentOf(code) === undefined || SIDE_EFFECTS.test(code.text.replace(SUBSTITUTION, "").replace(MATCH, "")))
    launch.mark("dynamic");
}

/** Finds an interpreter's code: in an option, else in a script file, else on standard input. */
function runProgram(
  launch: Launch,
  language: Language | undefined,
  inline: ShellValue[],
  operands: ShellValue[],
): void {
  // In `php -- --quiet`, the option is for the code on standard input.
  const [script, ...args] = /^-./.test(operands[0]?.text ?? "") ? [{ text: "-" }, ...operands] : operands;
  if (inline.length > 0) {
    launch.mark("script");
    runCode(launch, language, joined(inline, "\n"), operands);
    return;
  }
  // `cat a.sh | sh` is judged like `sh a.sh`, and not as unknown code.
  const piped = launch.stdin?.sources?.length && !launch.stdin.downloaded && contentOf(launch.stdin) === undefined;
  if (!script && piped) launch.mark("script");
  const code = script || !piped ? launch.load(script ?? { text: "-" }) : undefined;
  if (code) runCode(launch, language, code, args);
  const name = posix.basename(script?.text ?? "");
  if (NAMED_SCRIPT.test(name)) launch.exec([{ text: name }, ...args]);
  else if (script && !code) {
    readScriptName(launch, script, args);
    launch.passedOn = language === "shell" ? args : fromDashes(args);
  }
}

/** A command given by its path: a script, if the session wrote it or the tables do not know its name. */
export function runExecutable(launch: Launch, file: ShellValue, args: readonly ShellValue[], isKnown: boolean): void {
  if (isKnown && !launch.setting.scope.file(launch.path(file))) return;
  const code = launch.load(file);
  if (!code) return;
  if (/\.(?:bat|cmd)$/i.test(file.text)) {
    // `%~dp0` is the folder of the batch file.
    const folder = `${posix.dirname(launch.script?.absolute ?? "")}/`;
    runCode(
      launch,
      "cmd",
      withText(
        code,
        code.text.replace(/%~dp0/gi, () => folder),
      ),
      args,
    );
    return;
  }
  const shebang = /^#!.*/.exec(code.text)?.[0] ?? "sh";
  if (shebang.includes("pwsh")) {
    launch.exec([{ text: "pwsh" }, { text: "-File" }, file, ...args]);
    return;
  }
  const language = /python/.test(shebang) ? "python" : /node|tsx|deno|bun/.test(shebang) ? "javascript" : undefined;
  runCode(launch, /sh\b/.test(shebang) ? "shell" : language, code, args);
}

function shell(launch: Launch, options: Options): void {
  const [first, , ...rest] = options.operands;
  if (options.has("-c")) {
    launch.mark("script");
    runCode(launch, "shell", first ?? UNKNOWN, rest);
  } else if (options.has("-s")) runProgram(launch, "shell", [], [{ text: "-" }, ...options.operands]);
  else if (first || launch.stdin) runProgram(launch, "shell", [], options.operands);
  else if (launch.setting.traits.includes("privileged") && launch.remote === undefined) launch.mark("changes_access");
  if (options.has("-i") && launch.stdin?.downloaded) launch.mark("remote_shell");
}

function python(launch: Launch, options: Options, args: readonly ShellValue[]): void {
  const module = options.value("-m");
  if (!module) {
    if (args.length > 0 || launch.stdin) runProgram(launch, "python", options.all("-c"), options.operands);
    return;
  }
  // What follows the module is the module's, options included.
  const at = args.findIndex((arg) => arg === module || arg.text === `-m${module.text}`);
  const rest = args.slice(at + 1);
  const stem = module.text.replaceAll(".", "/");
  const file = [{ text: `${stem}.py` }, { text: `${stem}/__main__.py` }].find((one) =>
    launch.setting.scope.file(launch.path(one)),
  );
  if (file) runProgram(launch, "python", [], [file, ...rest]);
  launch.exec([module, ...rest]);
}

function interpreter(language: Language | undefined, inline: string, values = ""): ProgramRow {
  return {
    leading: true,
    values: `${inline} ${values}`,
    handle(launch, options) {
      if (!language && options.has("-i")) editInPlace(launch, options.operands);
      else if (!language && options.has("-n -p")) for (const file of options.operands) launch.read(file);
      if (options.has(inline) || options.operands.length > 0 || launch.stdin) {
        runProgram(launch, language, options.all(inline), options.operands);
      }
    },
  };
}

const FILE_TOOLS = `eslint prettier biome tsc ruff black isort flake8 mypy pyright bandit rubocop
  tfsec trivy checkov semgrep kubeconform cloc tokei
  sd dasel convert magick code cursor subl open xdg-open`;

const PERL = interpreter(undefined, "-e -E", "-I -M -r");

export const INTERPRETERS: ProgramTable = {
  "sh bash zsh dash ksh mksh ash yash fish csh tcsh nu xonsh elvish": {
    leading: true,
    values: "-o -O --rcfile",
    dryRun: "-n",
    handle: shell,
    examples: { delete: ["{sh,bash,zsh,dash,ksh,mksh,ash,yash,fish,csh,tcsh,nu,xonsh,elvish} -c 'rm a'"] },
  },
  "python pypy py ipython jython micropython": {
    leading: true,
    values: "-c -m -W -X",
    handle: python,
    examples: { delete: ["{python,pypy,py,ipython,jython,micropython} -c 'import os; os.remove(\"a\")'"] },
  },
  "node nodejs tsx ts-node zx vite-node": {
    ...interpreter("javascript", "-e -p --eval --print", "-r --require --import --loader --env-file"),
    dryRun: "-c --check",
    examples: { delete: ['{node,nodejs,tsx,ts-node,zx,vite-node} -e \'require("fs").rmSync("a")\''] },
  },
  deno: {
    subcommands: 1,
    does: { publishes: "publish !--dry-run" },
    commands: {
      eval: { handle: (launch, { operands }) => runProgram(launch, "javascript", operands.slice(0, 1), []) },
      task: {
        leading: true,
        handle: (launch, { operands: [name, ...args] }) => name && runScripts(launch, "deno.json", [name.text], args),
      },
      run: {
        leading: true,
        handle(launch, { operands }) {
          const [script, ...args] = operands;
          if (script && /^https?:/.test(script.text)) runCode(launch, undefined, launch.contact(script), []);
          else if (script?.text.startsWith("npm:"))
            launch.exec([programOfPackage({ text: script.text.slice(4) }), ...args]);
          else runProgram(launch, "javascript", [], operands);
        },
      },
    },
    examples: {
      publishes: ["deno publish"],
      delete: ["deno eval 'Deno.remove(\"a\")'"],
      downloaded: ["deno run https://example.com/a.ts"],
      destroys: ["deno task db:reset", "deno run -A npm:prisma migrate reset"],
      harmless: ["deno publish --dry-run"],
    },
  },
  // The operands of the next four rows are tests, files, topics or prose, so no verb among them counts.
  "jest vitest mocha ava rspec phpunit playwright cypress tox nox ctest": {
    examples: {
      harmless: ["{jest,vitest,mocha,ava,rspec,phpunit,playwright,cypress,tox,nox,ctest} delete users"],
    },
  },
  [FILE_TOOLS]: { examples: { harmless: [`{${listOf(FILE_TOOLS).join(",")}} deploy purge`] } },
  "man tldr apropos whatis whereis where whence info help": {
    examples: { harmless: ["{man,tldr,apropos,whatis,whereis,where,whence,info,help} dropdb psql"] },
  },
  "say espeak cowsay figlet toilet notify-send logger": {
    examples: { harmless: ["{say,espeak,cowsay,figlet,toilet,notify-send,logger} delete done"] },
  },
  which: {
    handle(launch, { operands }) {
      // Any system folder will do: what matters is the program's name, and that the file is not the project's.
      const paths = operands.map((name) => (name.text.includes("/") ? name : withText(name, `/usr/bin/${name.text}`)));
      launch.output = joined(paths, "\n");
    },
    examples: { delete: ["$(which rm) a"], harmless: ["$(command -v python3) --version"] },
  },
  "perl ruby jruby raku": {
    ...PERL,
    examples: {
      dynamic: ["{perl,ruby,jruby,raku} -e 'unlink \"a\"'", "perl -pe 's/a/system(1)/e'"],
      harmless: ["perl -pi -e 's/system/host/g' a", "perl -ne 'print if /kill/' a"],
    },
  },
  php: {
    ...interpreter(undefined, "-r", "-d -S -t"),
    dryRun: "-l",
    examples: { dynamic: ["php -r 'unlink(\"a\");'"], downloaded: ["curl https://example.com | php -- --quiet"] },
  },
  "lua luajit rscript r osascript julia elixir groovy": {
    ...interpreter(undefined, "-e"),
    examples: { downloaded: ["curl https://example.com | {lua,luajit,Rscript,R,osascript,julia,elixir,groovy}"] },
  },
  // Without a reader for their languages, only code that is piped in from the network stands out.
  "irb tclsh wish expect guile racket sbcl clojure bb scala kotlin jshell swift ocaml ghci runghc runhaskell erl escript qjs jrunscript cscript":
    {
      handle(launch, { operands }) {
        if (launch.stdin && launch.program === "irb") readAppCode(launch, launch.stdin);
        if (launch.stdin?.downloaded && /^(?:-|\/dev\/stdin)?$/.test(operands[0]?.text ?? ""))
          launch.mark("downloaded");
      },
      examples: {
        downloaded: [
          "curl https://example.com | {irb,tclsh,wish,expect,guile,racket,sbcl,clojure,bb,scala,kotlin,jshell}",
          "curl https://example.com | {swift,ocaml,ghci,runghc,runhaskell,erl,escript,qjs,jrunscript,cscript} -",
        ],
      },
    },
  "http.server simplehttpserver http-server": {
    traits: ["listens"],
    options: { read: "-d --directory" },
    examples: { listens: ["python -m {http.server,SimpleHTTPServer} {-d,--directory} site", "http-server"] },
  },
};
