import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { hostname } from "node:os";
import type { Peer } from "../decision.ts";

interface ProcessInfo {
  readonly parent: number;
  readonly name: string;
  /** Tells a process from an earlier one with the same id. */
  readonly started: string;
}

/** Programs that stand between a client and the command that it starts. */
const LAUNCHERS = /^-?(?:(?:ba|da|z|k|fi|a)?sh|pwsh|env|npx|npm|pnpm|yarn|volta\S*|disclaimer)(?: |$)/;

/** The session of the client that started this process: `AUTOSPEC_SESSION`, or else one for the client's process. */
export function clientSession(): Pick<Peer, "sessionKey" | "sessionIsNamed"> {
  const named = process.env.AUTOSPEC_SESSION;
  if (named) return { sessionKey: named, sessionIsNamed: true };
  const { pid, started } = clientProcess();
  return { sessionKey: `${hostname()}:${pid}:${started}`, sessionIsNamed: false };
}

/** The session of one conversation, for a client that runs many in one process, as Codex's daemon does. */
export function threadSession(thread: string): Pick<Peer, "sessionKey" | "sessionIsNamed"> {
  return process.env.AUTOSPEC_SESSION ? clientSession() : { sessionKey: `thread:${thread}`, sessionIsNamed: false };
}

/** Set for a hook that reads a result in the background: the id of its client, which is no longer its ancestor. */
export function lateResultClient(): number | undefined {
  return Number(process.env.AUTOSPEC_LATE_FOR) || undefined;
}

let client: { readonly pid: number; readonly started: string } | undefined;

/** The nearest ancestor that is not a shell or another launcher. */
export function clientProcess(): NonNullable<typeof client> {
  if (client) return client;
  let pid = lateResultClient() ?? process.ppid;
  let info = processInfo(pid);
  while (info && info.parent > 1 && LAUNCHERS.test(info.name)) {
    pid = info.parent;
    info = processInfo(pid);
  }
  client = { pid, started: info?.started ?? "" };
  return client;
}

/** Windows has no quick way to ask, so there the direct parent counts as the client. */
function processInfo(pid: number): ProcessInfo | undefined {
  try {
    if (process.platform === "linux") return fromProc(pid);
    return process.platform === "win32" ? undefined : fromPs(pid);
  } catch {
    return undefined;
  }
}

function fromProc(pid: number): ProcessInfo {
  const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
  const nameEnd = stat.lastIndexOf(")");
  const fields = stat.slice(nameEnd + 2).split(" ");
  return { name: stat.slice(stat.indexOf("(") + 1, nameEnd), parent: Number(fields[1]), started: fields[19] ?? "" };
}

function fromPs(pid: number): ProcessInfo {
  const line = execFileSync("/bin/ps", ["-o", "ppid=,lstart=,comm=", "-p", String(pid)], {
    encoding: "utf8",
    env: { LC_ALL: "C" },
  });
  const [parent, ...rest] = line.trim().split(/\s+/);
  return {
    parent: Number(parent),
    started: rest.slice(0, 5).join("-"),
    name: rest
      .slice(5)
      .join(" ")
      .replace(/^\/.*\//, ""),
  };
}
