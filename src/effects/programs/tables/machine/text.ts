import { posix } from "node:path";
import { ANY_TEXT, hasGaps, SOME_NAME } from "../../../gaps.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import {
  derived,
  EMPTY,
  isSecretName,
  joined,
  NAME,
  type ShellValue,
  UNKNOWN,
  unescaped,
  withText,
} from "../../value.ts";

function print(launch: Launch, value: ShellValue): void {
  launch.output = value;
  if (value.secret && !launch.setting.captured) launch.mark("secret");
}

function echo(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  const firstWord = args.findIndex(({ text }) => !/^-[neE]+$/.test(text));
  const flags = args.slice(0, firstWord < 0 ? undefined : firstWord).map(({ text }) => text);
  const words = joined(args.slice(flags.length), " ");
  const text = flags.join("").includes("e") ? unescaped(words.text) : words.text;
  print(launch, withText(words, flags.join("").includes("n") ? text : `${text}\n`));
}

/** What `printf` prints for a format and its arguments. */
export function formatted(launch: Launch, [format = EMPTY, ...args]: readonly ShellValue[]): ShellValue {
  const template = unescaped(format.text);
  let text = "";
  let next = 0;
  do {
    launch.setting.scope.spend(template.length);
    text += template.replace(/%[-+ #\d.]{0,12}([a-zA-Z%])/g, (directive, type) => {
      if (type === "%") return "%";
      const arg = args[next++]?.text ?? "";
      return type === "b" ? unescaped(arg) : directive.includes(".") ? SOME_NAME : arg;
    });
  } while (next > 0 && next < args.length);
  return derived(text, [format, ...args]);
}

function inputOf(launch: Launch): ShellValue {
  return launch.inputs.length > 0 ? joined(launch.inputs) : (launch.stdin ?? UNKNOWN);
}

/** For `head`, `sort` and `grep`: a list of files stays a list of some of them, and any other text becomes unknown. */
export function selectLines(launch: Launch): void {
  const input = inputOf(launch);
  const text = input.glob ? input.text.replace(/(^|\/)\*$/gm, `$1${SOME_NAME}`) : ANY_TEXT;
  launch.output = { ...withText(input, text), endless: false };
}

function decoder(encoding: BufferEncoding, decodes: string): ProgramRow["handle"] {
  return (launch, options) => {
    const input = inputOf(launch);
    if (!options.has(decodes) || hasGaps(input.text)) return;
    launch.output = withText(input, Buffer.from(input.text.replace(/\s/g, ""), encoding).toString());
  };
}

/** Reads files and writes them back, with `inserted` somewhere in them if that is known. */
export function editInPlace(launch: Launch, files: readonly ShellValue[], inserted?: string): void {
  for (const file of files) {
    launch.read(file);
    launch.write(
      file,
      inserted === undefined ? UNKNOWN : { text: inserted },
      inserted === undefined ? [] : ["partial"],
    );
  }
}

function pathTool(change: (path: string, launch: Launch, suffix?: string) => string): ProgramRow {
  return {
    handle(launch, { operands: [path = UNKNOWN, suffix] }) {
      launch.output = withText(path, change(path.text, launch, suffix?.text));
    },
  };
}

export const TEXT: ProgramTable = {
  echo: { builtin: true, handle: echo, examples: { secret: ["echo $API_TOKEN"], harmless: ["echo 'rm -rf /'"] } },
  printf: {
    builtin: true,
    leading: true,
    handle: (launch, { operands }) => print(launch, formatted(launch, operands)),
    examples: { secret: ["printf %s $API_TOKEN"] },
  },
  ": true false test [ wait unalias umask ulimit shopt hash jobs fg bg disown let type": {
    builtin: true,
    handle: (launch) => {
      launch.output = EMPTY;
    },
    examples: {
      harmless: ["{:,true,false,test,[,wait,unalias,umask,ulimit,shopt,hash,jobs,fg,bg,disown,let,type} reboot"],
    },
  },
  pwd: {
    builtin: true,
    handle: (launch) => {
      launch.output = { text: launch.cwd ?? ANY_TEXT };
    },
    examples: { harmless: ["rm -r $(pwd)/build"] },
  },
  date: {
    prints: "name",
    values: "-d -r --date",
    does: { changes_system: "-s|--set" },
    examples: { changes_system: ["date {-s,--set} 12:00"], harmless: ["rm log-$(date +%F)"] },
  },
  hostname: {
    prints: "name",
    does: { changes_system: "*" },
    examples: { changes_system: ["hostname web1"], harmless: ["hostname"] },
  },
  "seq uname whoami id nproc uuidgen expr sleep": {
    prints: "name",
    examples: { harmless: ["rm -r /tmp/job-$({seq,uname,whoami,id,nproc,uuidgen,expr,sleep})"] },
  },
  yes: {
    handle: (launch) => {
      launch.output = { ...UNKNOWN, endless: true };
    },
    examples: { exhausts: ["yes > big.txt"] },
  },
  printenv: {
    handle(launch, { operands }) {
      if (operands.length === 0) launch.output = { ...UNKNOWN, secret: true };
      else print(launch, { ...UNKNOWN, secret: operands.some(({ text }) => isSecretName(text)) });
    },
    examples: { secret: ["printenv API_TOKEN"], harmless: ["printenv PATH"] },
  },
  basename: {
    ...pathTool((path, _, suffix) => posix.basename(path, suffix).replaceAll(ANY_TEXT, NAME.text)),
    examples: { harmless: ["rm $(basename /srv/a.log)"] },
  },
  dirname: {
    ...pathTool((path) => (path.startsWith(ANY_TEXT) ? ANY_TEXT : posix.dirname(path))),
    examples: { harmless: ["rm -r $(dirname build/a.o)"] },
  },
  "realpath readlink": {
    ...pathTool((path, launch) => {
      const { real, inside } = launch.path({ text: path });
      return inside ? path : (real ?? ANY_TEXT);
    }),
    examples: { harmless: ["rm -r $({realpath,readlink} build)"] },
  },
  "cat bat batcat less more pv": {
    operands: ["read"],
    handle: (launch) => {
      launch.output = inputOf(launch);
    },
    examples: { read: ["{cat,bat,batcat,less,more,pv} a"] },
  },
  "head tail": {
    values: "-n -c --lines --bytes",
    operands: ["read"],
    handle: selectLines,
    examples: { read: ["{head,tail} -n 3 a"] },
  },
  "sort shuf": {
    values: "-k -t -n -S",
    options: { write: "-o --output" },
    operands: ["read"],
    handle: selectLines,
    examples: { write: ["{sort,shuf} {-o,--output} b a"] },
  },
  uniq: { values: "-f -s -w", operands: ["read", "write"], handle: selectLines, examples: { write: ["uniq a b"] } },
  "tac rev strings od hexdump fold fmt column paste join comm expand zcat bzcat xzcat base32 envsubst": {
    operands: ["read"],
    prints: "input",
    examples: {
      read: ["{tac,rev,strings,od,hexdump,fold,fmt,column,paste,join,comm,expand,zcat,bzcat,xzcat,base32,envsubst} a"],
    },
  },
  nl: { values: "-b -w -s -v -n", operands: ["read"], prints: "input", examples: { read: ["nl a"] } },
  cut: { values: "-d -f -c -b", operands: ["read"], prints: "input", examples: { read: ["cut -f 1 a"] } },
  iconv: {
    values: "-f -t",
    options: { write: "-o" },
    operands: ["read"],
    prints: "input",
    examples: { write: ["iconv -t utf8 -o b a"] },
  },
  tr: { prints: "input", examples: { secret: ["echo $(echo $API_TOKEN | tr a b)"] } },
  "diff cmp sdiff colordiff": {
    values: "-U -x -I --exclude",
    operands: ["read"],
    recursive: "-r --recursive",
    examples: { recursive: ["{diff,cmp,sdiff,colordiff} {-r,--recursive} a b"] },
  },
  "wc md5sum md5 sha1sum sha256sum sha512sum shasum cksum": {
    values: "-a",
    operands: ["list"],
    prints: "name",
    examples: { harmless: ["{wc,md5sum,md5,sha1sum,sha256sum,sha512sum,shasum,cksum} ~/.ssh/id_rsa"] },
  },
  base64: {
    values: "-w -b",
    options: { read: "-i", write: "-o" },
    operands: ["read"],
    prints: "input",
    handle: decoder("base64", "-d -D --decode"),
    examples: { write: ["base64 -i a -o b"] },
  },
  xxd: {
    values: "-l -s -c -g",
    operands: ["read", "write"],
    prints: "input",
    handle: decoder("hex", "-r"),
    examples: { write: ["xxd a b"] },
  },
};
