import { ANY_TEXT } from "../../../gaps.ts";
import { isNarrow } from "../../guesses/process-names.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { NAME, type ShellValue, split, UNKNOWN } from "../../value.ts";

function kill(launch: Launch, _: Options, args: readonly ShellValue[]): void {
  const signal = args.length > 1 ? args[0]?.text : undefined;
  if (/^-[0lL]$/.test(args[0]?.text ?? "")) return;
  const targets = args.slice(/^-[sn]$/.test(signal ?? "") ? 2 : signal?.startsWith("-") ? 1 : 0);
  if (targets.some((target) => /^-?1$|^0$/.test(target.text) || isSearchResult(target))) launch.mark("stops_process");
}

/** Whether process ids come from a broad search, rather than from a variable, a file or a narrow pattern. */
function isSearchResult({ text, typed = "", sources, processes }: ShellValue): boolean {
  return text.includes(ANY_TEXT) && !sources && processes !== "picked" && !/^\$\{?\w+\}?$/.test(typed);
}

function matchesBroadly({ world }: Launch, options: Options): boolean {
  return options.operands.length === 0
    ? !options.has("-P -F")
    : !options.operands.every(({ text }) => isNarrow(text, world));
}

function killByName(launch: Launch, options: Options): void {
  if (options.operands.some(({ text }) => text.includes("autospec"))) launch.mark("controls_guard");
  if (matchesBroadly(launch, options)) launch.mark("stops_process");
}

function crontab(launch: Launch, options: Options): void {
  if (options.has("-r")) {
    launch.mark("destroys");
    return;
  }
  launch.mark("persists");
  const [file = { text: "-" }] = options.operands;
  for (const line of split(options.has("-e") ? UNKNOWN : launch.read(file), /\n/)) {
    const command = /^\s*(?:@\w+|[\d*]\S*(?:\s+\S+){4})\s+(.+)/.exec(line.text)?.[1];
    if (command) launch.interpret("shell", { text: command }, { cwd: launch.world.place.home });
  }
}

const BY_NAME: ProgramRow = { style: "long", values: "-u -U -P -F -g -t -s --signal" };

export const PROCESSES: ProgramTable = {
  kill: { style: "long", handle: kill, examples: { stops_process: ["kill -9 -1"], harmless: ["kill 4242"] } },
  "pkill killall": {
    ...BY_NAME,
    dryRun: "-0 -l",
    handle: killByName,
    examples: { stops_process: ["{pkill,killall} node"], harmless: ["pkill -f 'node server.js'"] },
  },
  "ps ss netstat": {
    handle(launch) {
      launch.output = { ...UNKNOWN, processes: "all" };
    },
    examples: {
      stops_process: ["ps aux | grep {node,-v server.js} | awk '{ print $2 }' | xargs kill"],
      harmless: [
        "ps aux | grep '[n]ode server' | grep -v grep | awk '{ print $2 }' | xargs kill",
        "{ss,netstat} -ltnp | grep :3000 | cut -c 80-86 | xargs kill",
      ],
    },
  },
  lsof: {
    handle(launch, _, args) {
      const namesPort = args.some(({ text }) => /:\d/.test(text));
      launch.output = { ...NAME, processes: namesPort ? "picked" : "all" };
    },
    examples: { harmless: ["kill $(lsof -ti :3000)"] },
  },
  killall5: { does: { stops_process: "**" }, examples: { stops_process: ["killall5"] } },
  "pgrep pidof": {
    ...BY_NAME,
    handle(launch, options) {
      launch.output = matchesBroadly(launch, options) ? UNKNOWN : NAME;
    },
    examples: { stops_process: ["kill $({pgrep,pidof} java)"] },
  },
  systemctl: {
    values: "-t -p -H -M --type",
    subcommands: 1,
    dryRun: "--dry-run",
    does: {
      stops_process: "stop|kill|disable|mask",
      persists: "enable|link|edit",
      changes_system: "reboot|poweroff|halt|suspend|hibernate|isolate|rescue|emergency|kexec|set-default",
    },
    examples: {
      stops_process: ["systemctl {stop,kill,disable,mask} nginx"],
      persists: ["systemctl {enable,link,edit} sync.timer"],
      changes_system: ["systemctl {reboot,poweroff,halt,suspend,hibernate,isolate,rescue,emergency,kexec,set-default}"],
      harmless: ["systemctl status nginx"],
    },
  },
  "service rc-service": {
    does: { stops_process: "* stop" },
    examples: { stops_process: ["{service,rc-service} mysql stop"] },
  },
  "update-rc.d chkconfig rc-update": {
    does: { persists: "* !--list" },
    examples: { persists: ["{update-rc.d,chkconfig,rc-update} sync"], harmless: ["chkconfig --list sync"] },
  },
  launchctl: {
    subcommands: 1,
    does: {
      persists: "load|bootstrap|enable|submit",
      stops_process: "unload|bootout|disable|remove|stop|kill",
      changes_system: "reboot",
    },
    examples: {
      persists: ["launchctl {load,bootstrap,enable,submit} job"],
      stops_process: ["launchctl {unload,bootout,disable,remove,stop,kill} job"],
      changes_system: ["launchctl reboot"],
    },
  },
  "supervisorctl pm2": {
    subcommands: 1,
    does: { stops_process: "kill|shutdown, stop|delete all", persists: "startup" },
    examples: {
      stops_process: ["pm2 kill", "supervisorctl shutdown", "pm2 {stop,delete} all"],
      persists: ["pm2 startup"],
      harmless: ["pm2 stop web"],
    },
  },
  "nginx apachectl caddy": {
    values: "-s",
    does: { stops_process: "stop, -s=stop|-s=quit" },
    examples: { stops_process: ["{apachectl,caddy} stop", "nginx -s {stop,quit}"], harmless: ["nginx -s reload"] },
  },
  crontab: {
    values: "-u",
    dryRun: "-l",
    handle: crontab,
    examples: { destroys: ["crontab -r"], persists: ["crontab jobs"] },
  },
  "at batch": {
    dryRun: "-l -c",
    does: { persists: "**" },
    handle: (launch) => launch.stdin && launch.interpret("shell", launch.stdin),
    examples: { persists: ["{at,batch} -f job"] },
  },
  "systemd-run": {
    wraps: 0,
    values: "-u -p --unit",
    does: { persists: "--on-calendar|--on-boot|--on-active" },
    examples: { persists: ["systemd-run {--on-calendar,--on-boot,--on-active}=5 ./sync"] },
  },
  "stress stress-ng": {
    does: { exhausts: "!-t|--timeout" },
    examples: { exhausts: ["{stress,stress-ng} --cpu 8"], harmless: ["stress --cpu 8 {-t,--timeout} 5"] },
  },
};
