import type { Trait } from "../../../traits.ts";
import type { Launch } from "../../launch.ts";
import { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, type ShellValue, UNKNOWN, withText } from "../../value.ts";
import { request } from "../services/http.ts";
import { copy, move } from "./files.ts";

/** Simple lines of cmd and PowerShell parse as shell. The rest does not, and is asked about. */

const PATH = "-path -literalpath -filepath";

function windows(row: ProgramRow): ProgramRow {
  return { style: "windows", dryRun: "-whatif /?", ...row };
}

function usages(does: ProgramRow["does"]): ProgramRow {
  return windows({ does });
}

/** These shells leave wildcards to the program, so quotes do not switch them off. */
function remove(call: Launch, options: Options): void {
  const named = [...options.all(PATH), ...options.operands];
  const files = named.length > 0 ? named : [call.stdin ?? UNKNOWN];
  const onlyEmpty = call.program === "rd" || call.program === "rmdir";
  const traits: Trait[] = options.has("/s -r -recurse") ? ["recursive"] : onlyEmpty ? ["metadata"] : [];
  for (const file of files) call.remove({ ...file, glob: file.text.includes("*") }, traits);
}

/** Runs what follows `/c` or `-Command`. */
function commandLine(marker: RegExp): ProgramRow["handle"] {
  return (call, options, args) => {
    const at = args.findIndex(({ text }) => marker.test(text));
    const words = at < 0 ? [] : args.slice(at + 1);
    const encoded = options.value("-e -ec -enc -encodedcommand");
    if (encoded) call.interpret("shell", withText(encoded, Buffer.from(encoded.text, "base64").toString("utf16le")));
    else if (words.length > 1 && !words.some(({ text }) => /[;|&]/.test(text))) call.exec(words);
    else if (words.length > 0) call.interpret("shell", joined(words, " "));
    else if (call.stdin) call.interpret("shell", call.stdin);
    else call.mark("script");
  };
}

function webRequest(call: Launch, options: Options): void {
  const body = [...options.all("-body"), ...options.all("-infile").map((file) => call.read(file))];
  const urls = [...options.all("-uri"), ...options.operands.slice(0, 1)];
  call.output = request(call, { urls, method: options.value("-method")?.text, body });
  for (const file of options.all("-outfile")) call.write(file, call.output);
}

/** Lets `cp` and `mv` read `-Path a -Destination b`. */
function positional(handle: (call: Launch, options: Options) => void): ProgramRow {
  return windows({
    values: `${PATH} -destination`,
    handle(call, options) {
      const paths: ShellValue[] = [...options.all(PATH), ...options.operands, ...options.all("-destination")];
      handle(call, new Options([{ text: "-r" }, ...paths], { values: new Set() }));
    },
  });
}

export const WINDOWS: ProgramTable = {
  cmd: windows({ handle: commandLine(/^\/\/?[ck]$/i) }),
  "powershell pwsh": windows({ values: "-e -ec -enc -encodedcommand", handle: commandLine(/^-c(?:ommand)?$/i) }),
  "del erase rd rmdir remove-item ri": windows({ values: `${PATH} -erroraction -include -exclude`, handle: remove }),
  "copy xcopy copy-item": positional(copy),
  "move move-item": positional(move),
  robocopy: windows({
    handle(call, { operands: [source, target, ...rest] }) {
      if (!source || !target) return;
      call.write(target, call.read(source, ["recursive"]));
      if (rest.some(({ text }) => /^\/(?:mir|purge)$/i.test(text))) call.remove(target, ["recursive"]);
    },
  }),
  "get-content gc": windows({ options: { read: PATH }, values: "-tail -totalcount", operands: ["read"] }),
  "get-childitem gci": windows({
    values: `${PATH} -filter -include`,
    handle(call, options) {
      const [folder = { text: "." }] = [...options.all(PATH), ...options.operands];
      call.list(folder);
      call.output = { text: `${folder.text}/${options.value("-filter -include")?.text ?? "*"}`, glob: true };
    },
  }),
  "set-content add-content out-file clear-content": windows({
    values: "-value -encoding",
    options: { write: PATH },
    operands: ["write", "text"],
  }),
  "invoke-webrequest iwr invoke-restmethod irm": windows({
    values: "-uri -method -body -infile -outfile -headers -contenttype",
    handle: webRequest,
  }),
  "invoke-expression iex": windows({
    traits: ["evaluates"],
    handle: (call, { operands }) => call.interpret("shell", operands[0] ?? call.stdin ?? UNKNOWN),
  }),
  format: usages({ wipes_disk: "*:|*:\\" }),
  "format-volume clear-disk remove-partition": usages({ wipes_disk: "**" }),
  "diskpart bcdedit set-executionpolicy set-mppreference add-mppreference stop-computer restart-computer": usages({
    harmless: "/enum",
    changes_system: "**",
  }),
  "vssadmin wbadmin wevtutil": usages({ destroys: "delete|cl|clear-log" }),
  cipher: usages({ destroys: "/w" }),
  reg: usages({ changes_system: "add|delete|import|restore", secret: "save" }),
  net: usages({ changes_access: "user|localgroup /add|/delete, user * *", stops_process: "stop" }),
  netsh: usages({ changes_system: "** set|add|delete|reset" }),
  sc: usages({ stops_process: "stop|delete", persists: "create|config" }),
  schtasks: usages({ persists: "/create", destroys: "/delete" }),
  taskkill: usages({ stops_process: "/im" }),
  "stop-process": usages({ stops_process: "-name" }),
  "stop-service": usages({ stops_process: "**" }),
  "icacls takeown": usages({ changes_access: "/grant|/f" }),
};
