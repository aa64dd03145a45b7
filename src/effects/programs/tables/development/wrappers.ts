import { ANY_TEXT } from "../../../gaps.ts";
import type { Launch } from "../../launch.ts";
import { fromDashes, type Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, type ShellValue, split, UNKNOWN } from "../../value.ts";

/** A command without the `NAME=value` words before it. */
function withoutSettings(words: readonly ShellValue[]): ShellValue[] {
  const start = words.findIndex(({ text }) => !/^(?:\w+=|-$)/.test(text));
  return start < 0 ? [] : words.slice(start);
}

function sudo(launch: Launch, options: Options): void {
  const command = withoutSettings(options.operands);
  launch.mark("privileged");
  if (options.has("-e --edit")) for (const file of command) launch.write(file, UNKNOWN, ["privileged"]);
  else if (command.length > 0) launch.exec(command, { traits: ["privileged"] });
  else if (options.has("-i -s --login --shell")) rootShell(launch);
}

function rootShell(launch: Launch): void {
  if (launch.stdin) launch.interpret("shell", launch.stdin, { traits: ["privileged"] });
  else launch.mark("changes_access");
}

function su(launch: Launch, options: Options): void {
  const command = options.value("-c --command");
  launch.mark("privileged");
  if (command) launch.interpret("shell", command, { traits: ["privileged"] });
  else if (options.has("-u")) launch.exec(options.operands, { traits: ["privileged"] });
  else rootShell(launch);
}

function env(launch: Launch, options: Options): void {
  const words = options.all("-S --split-string").flatMap((line) => split(line, /[\s'"]/));
  const command = withoutSettings([...words, ...options.operands]);
  if (command.length === 0) launch.output = { text: ANY_TEXT, secret: true };
  launch.exec(command);
}

/** For a program that joins its operands and gives them to a shell. */
const SHELL_LINE: ProgramRow = {
  leading: true,
  handle: (launch, { operands }) => launch.interpret("shell", joined(operands, " ")),
};

export const WRAPPERS: ProgramTable = {
  "sudo doas pkexec run0 gsudo": {
    leading: true,
    values: "-u -g -h -p -C -U -r -t --user --group",
    options: { folder: "-D --chdir" },
    dryRun: "-l --list",
    handle: sudo,
    examples: { privileged: ["{sudo,doas,pkexec,run0,gsudo} {-D,--chdir} /srv rm a"] },
  },
  "su runuser": {
    values: "-c -s -u -g --command --shell",
    handle: su,
    examples: { privileged: ["{su,runuser} -c 'rm a'"] },
  },
  "env cross-env": {
    leading: true,
    values: "-u -S --unset --split-string",
    options: { folder: "-C --chdir" },
    handle: env,
    examples: { delete: ["{env,cross-env} {-C,--chdir} lib A=1 rm a"] },
  },
  "nohup setsid caffeinate unbuffer busybox toybox shx chronic noglob xvfb-run valgrind torsocks proxychains": {
    wraps: 0,
    examples: {
      delete: [
        "{nohup,setsid,caffeinate,unbuffer,busybox,toybox,shx,chronic,noglob,xvfb-run,valgrind} rm a",
        "{torsocks,proxychains} rm a",
      ],
    },
  },
  wsl: {
    wraps: 0,
    values: "-d -u --distribution --user",
    does: { destroys: "--unregister" },
    examples: { destroys: ["wsl --unregister Ubuntu"] },
  },
  time: { wraps: 0, values: "-f", options: { write: "-o" }, examples: { write: ["/usr/bin/time -o a ls"] } },
  "nice ionice stdbuf": {
    wraps: 0,
    values: "-n -c -i -o -e --adjustment",
    examples: { delete: ["{nice,ionice,stdbuf} rm a"] },
  },
  "strace ltrace": {
    wraps: 0,
    values: "-e -p -s",
    options: { write: "-o" },
    examples: { write: ["{strace,ltrace} -o a ls"] },
  },
  "timeout gtimeout": {
    wraps: 1,
    values: "-s -k --signal --kill-after",
    examples: { delete: ["{timeout,gtimeout} 5 rm a"] },
  },
  "taskset chrt gosu su-exec": { wraps: 1, examples: { delete: ["{taskset,chrt,gosu,su-exec} 1 rm a"] } },
  chroot: { wraps: 1, traits: ["privileged"], examples: { privileged: ["chroot /srv ls"] } },
  "nsenter unshare": {
    wraps: 0,
    values: "-t --target",
    does: { changes_system: "-t=1|--target=1" },
    examples: { changes_system: ["{nsenter,unshare} {-t,--target} 1 sh"] },
  },
  dotenv: { wraps: 0, values: "-e -f -v -c", examples: { delete: ["dotenv -e .env.test rm a"] } },
  sshpass: { wraps: 0, values: "-p -f", examples: { delete: ["sshpass -p a ssh web1 rm a"] } },
  flock: {
    leading: true,
    values: "-w -E --timeout",
    handle(launch, { operands: [, ...command] }) {
      if (command[0]?.text === "-c") launch.interpret("shell", command[1] ?? UNKNOWN);
      else launch.exec(command);
    },
    examples: { delete: ["flock a.lock rm a"] },
  },
  watch: { ...SHELL_LINE, values: "-n --interval", examples: { delete: ["watch -n 5 rm a"] } },
  "concurrently hyperfine": {
    values: "-n -c -w -r --names --warmup --runs",
    operands: ["shell"],
    examples: { delete: ["{concurrently,hyperfine} ls 'rm a'"] },
  },
  "script nix-shell": {
    options: { shell: "-c --command --run" },
    examples: { delete: ["{script,nix-shell} {-c,--command,--run} 'rm a'"] },
  },
  arch: { wraps: 0, style: "long", prints: "name", examples: { delete: ["arch -x86_64 rm a"] } },
  nix: {
    subcommands: 1,
    handle(launch, { operands: [verb, flake] }, args) {
      const program = verb?.text === "run" ? /#([\w-]+)$/.exec(flake?.text ?? "")?.[1] : undefined;
      if (program) launch.exec([{ text: program }, ...(fromDashes(args)?.slice(1) ?? [])]);
      else launch.passedOn = args;
    },
    examples: {
      discards_work: ["nix {develop -c git,run nixpkgs#git --} clean -fd"],
    },
  },
  entr: { ...SHELL_LINE, examples: { delete: ["ls | entr -s 'rm a'"] } },
  nodemon: { options: { shell: "-x --exec" }, examples: { delete: ["nodemon {-x,--exec} 'rm a'"] } },
  screen: { wraps: 0, values: "-S -X -r -p", examples: { delete: ["screen -S job rm a"] } },
  tmux: {
    values: "-L -S -f",
    subcommands: 1,
    does: { stops_process: "kill-server" },
    commands: {
      "new new-session new-window neww split-window run-shell": { ...SHELL_LINE, values: "-s -n -t -c -x -y" },
      "send send-keys": {
        values: "-t",
        handle(launch, { operands }) {
          const keys = operands.map((key) => (/^(?:Enter|C-\w)$/.test(key.text) ? { text: "\n" } : key));
          launch.interpret("shell", joined(keys));
        },
      },
    },
    examples: {
      stops_process: ["tmux kill-server"],
      delete: ["tmux {new,new-session,new-window,neww,split-window,run-shell,send,send-keys} 'rm a'"],
    },
  },
};
