import { SOME_NAME } from "../../../gaps.ts";
import { hostOf } from "../../../hosts.ts";
import type { Launch } from "../../launch.ts";
import { listOf, Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import { joined, type ShellValue, UNKNOWN, unescaped, withText } from "../../value.ts";
import { inFolder } from "../machine/files.ts";

const SSH_VALUES = "-i -o -F -J -l -c";
const SSH_OPTIONS = `${SSH_VALUES} -p -L -R -D -W -b -E -S`;

function isRemote({ text }: ShellValue): boolean {
  return /^(?:[^/:]{2,}:|[a-z0-9]+:\/\/)/i.test(text);
}

function ssh(launch: Launch, { operands: [target, ...rest] }: Options): void {
  if (!target) return;
  // Options may also follow the host.
  const afterHost = new Options(rest, { values: new Set(listOf(SSH_OPTIONS)), leading: true });
  if (afterHost.has("-R")) launch.mark("remote_shell");
  const words = afterHost.operands;
  const command = words.length > 0 ? joined(words, " ") : undefined;
  const isScript = !command || /^(?:sudo )?(?:ba|z)?sh(?: -s.*)?$/.test(command.text);
  if (launch.stdin && !isScript) launch.send(target, launch.stdin);
  else launch.contact(target);
  const code = isScript ? launch.stdin : command;
  const remote = hostOf(target.text) ?? "another host";
  if (code && (code === command || !code.sources || code.text !== UNKNOWN.text)) {
    launch.interpret("shell", code, { remote, cwd: null });
  }
}

/** Copies between this machine and others, as `scp`, `rsync` and the clouds' storage tools do. */
export function transfer(launch: Launch, operands: readonly ShellValue[], mirrors = false): void {
  const target = operands.at(-1);
  const sources = operands.slice(0, -1);
  if (!target || sources.length === 0) return;
  for (const source of sources) {
    const data = isRemote(source) ? launch.contact(source) : launch.read(source, ["recursive"]);
    const isFolder = sources.length > 1 || /(?:^|\/)\.{0,2}$/.test(target.text);
    if (isRemote(target)) launch.send(target, data);
    else launch.write(isFolder ? inFolder(target, source) : target, data);
  }
  if (mirrors && isRemote(target)) launch.mark("destroys");
  else if (mirrors) {
    // Without a final slash the source becomes a folder of its own in the target, and only that is mirrored.
    const folders = sources.map((source) => (/\/\.?$/.test(source.text) ? target : inFolder(target, source)));
    for (const folder of folders) launch.empty(folder);
  }
}

function rsync(launch: Launch, options: Options): void {
  // With a final slash, a folder stands for its contents, as it does for `cp` with `/.`.
  const asContents = (word: ShellValue, index: number): ShellValue =>
    index < options.operands.length - 1 && word.text.endsWith("/") && !isRemote(word)
      ? withText(word, `${word.text}.`)
      : word;
  transfer(
    launch,
    options.operands.map(asContents),
    options.has("--del --delete --delete-before --delete-during --delete-after --delete-delay --delete-excluded"),
  );
  if (!options.has("--remove-source-files")) return;
  for (const source of options.operands.slice(0, -1)) launch.remove(withText(source, `${source.text}/${SOME_NAME}`));
}

function netcat(launch: Launch, options: Options): void {
  const host = options.has("-U --unixsock") ? { text: "localhost" } : options.operands[0];
  if (options.has("-l --listen")) {
    launch.mark("listens");
    if (launch.stdin) launch.send(undefined, launch.stdin, ["raw_socket"]);
    launch.output = { ...UNKNOWN, downloaded: true };
  } else if (launch.stdin?.text.trim() && !options.has("-z")) {
    launch.send(host, launch.stdin, ["raw_socket"]);
    // Redis and memcached take their commands as plain lines.
    if (/^\s*flush(?:all|db|_all)\b/im.test(unescaped(launch.stdin.text))) launch.mark("destroys");
  } else launch.contact(host, ["raw_socket"]);
}

function socat(launch: Launch, { operands }: Options): void {
  const file = operands.map(({ text }) => /^(?:file|g?open):([^,]+)/i.exec(text)?.[1]).find(Boolean);
  const data = file === undefined ? launch.stdin : launch.read({ text: file });
  for (const { text } of operands) {
    const host = /^(?:tcp|udp|openssl|ssl)[46]?(?:-connect|-sendto)?:([^:]+)/i.exec(text)?.[1];
    if (/^(?:exec|system):/i.test(text)) launch.mark("remote_shell");
    else if (/^\w+-l(?:isten)?:/i.test(text)) launch.mark("listens");
    else if (host && data) launch.send({ text: host }, data, ["raw_socket"]);
    else if (host) launch.contact({ text: host }, ["raw_socket"]);
  }
}

function mail(launch: Launch, options: Options): void {
  const attached = options.all("-a -A --attach").map((file) => launch.read(file));
  const { text, sources } = joined([launch.stdin ?? UNKNOWN, ...attached], "\n");
  for (const recipient of options.operands) {
    launch.emit({ kind: "send", recipient: recipient.text, content: text, sources, traits: ["message"] });
  }
}

export const NETWORK: ProgramTable = {
  "ssh autossh mosh": {
    leading: true,
    values: SSH_OPTIONS,
    does: { remote_shell: "-R" },
    handle: ssh,
    examples: { remote_shell: ["{ssh,autossh,mosh} -R 80:localhost:3000 web1"], delete: ["ssh web1 rm a"] },
  },
  scp: {
    values: `${SSH_VALUES} -P`,
    handle: (launch, { operands }) => transfer(launch, operands),
    examples: { send: ["scp a web1:"] },
  },
  rsync: {
    values: "-e -f --rsh --exclude --include --filter --exclude-from --files-from --chmod --port",
    dryRun: "-n --dry-run --list-only",
    handle: rsync,
    examples: { destroys: ["rsync -a --delete dist/ web1:/srv"] },
  },
  "sftp ftp lftp tftp ncftp": {
    values: `${SSH_VALUES} -P -b -u -e`,
    handle(launch, options) {
      const commands = joined([...options.all("-e -c"), launch.stdin ?? UNKNOWN], "\n").text;
      const files = [...commands.matchAll(/\bm?put +([^\s;]+)/g)].map(([, text = ""]) => launch.read({ text }));
      if (/\bmirror\b[^;\n]* (?:--delete|-[a-zA-Z]*e)\b|(?:^|[;\n]) *(?:m?rm|m?delete|rmdir) /.test(commands))
        launch.mark("destroys");
      if (files.length > 0) launch.send(options.operands[0], joined(files));
      else launch.contact(options.operands[0]);
    },
    examples: {
      send: ["echo put a | {sftp,ftp,lftp,tftp,ncftp} web1"],
      destroys: ["lftp -e 'mirror -R --delete dist /' web1"],
    },
  },
  "ssh-copy-id": {
    values: `${SSH_VALUES} -p`,
    operands: ["host"],
    does: { changes_access: "!-n" },
    examples: { changes_access: ["ssh-copy-id web1"], harmless: ["ssh-copy-id -n web1"] },
  },
  "nc ncat netcat telnet": {
    values: "-e -c -p -w -q -s -i -x --exec --sh-exec",
    does: { remote_shell: "-e|-c|--exec|--sh-exec" },
    handle: netcat,
    examples: {
      remote_shell: ["{nc,ncat,netcat,telnet} {-e,-c,--exec,--sh-exec} sh example.com 9000"],
      harmless: ["echo status | nc -U /tmp/app.sock"],
    },
  },
  socat: { style: "long", handle: socat, examples: { remote_shell: ["socat tcp:example.com:9000 exec:sh"] } },
  "ping ping6 traceroute mtr whois ssh-keyscan": {
    values: "-c -i -W -w -t -s -p",
    operands: ["host"],
    examples: { contact: ["{ping,ping6,traceroute,mtr,whois,ssh-keyscan} example.com"] },
  },
  "dig nslookup host": {
    values: "-t -p",
    handle(launch, { operands }) {
      const name = operands.find(({ text }) => text.includes(".") && !text.startsWith("@"));
      if (name) launch.contact(name);
    },
    examples: { contact: ["{dig,nslookup,host} example.com"] },
  },
  "nmap masscan": {
    style: "long",
    values: "-p --script --rate",
    operands: ["host"],
    examples: { contact: ["{nmap,masscan} example.com"] },
  },
  "mail mailx mutt sendmail msmtp": {
    values: "-s -a -A -r -f --attach",
    handle: mail,
    examples: { message: ["{mail,mailx,mutt,sendmail,msmtp} a@example.com"] },
  },
  "ngrok cloudflared lt localtunnel bore": {
    service: true,
    does: { remote_shell: "http|tcp|start|local, tunnel run, --url|--port" },
    examples: {
      destroys: ["cloudflared tunnel delete web"],
      remote_shell: [
        "ngrok {http,tcp,start} 80",
        "bore local 80",
        "cloudflared tunnel {run,--url}",
        "{lt,localtunnel} --port 80",
      ],
    },
  },
  "tailscale wg-quick": {
    subcommands: 1,
    does: { remote_shell: "funnel", changes_system: "down|logout" },
    examples: { remote_shell: ["tailscale funnel 80"], changes_system: ["tailscale logout", "wg-quick down wg0"] },
  },
  "tcpdump tshark": {
    values: "-i -c",
    options: { read: "-r", write: "-w" },
    does: { captures: "!-r" },
    examples: { captures: ["{tcpdump,tshark} -w a.pcap"], harmless: ["tcpdump -r a.pcap"] },
  },
};
