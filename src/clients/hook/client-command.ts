import { execFileSync } from "node:child_process";
import { readFileSync, readlinkSync } from "node:fs";
import { clientProcess } from "../../guard/session/client-session.ts";

/** How the client that runs the hook was started. On Windows this cannot be found out. */

/** Its command line. Outside Linux this has to run `ps`, which splits an argument that has a space. */
export function clientArguments(): string[] {
  const { pid } = clientProcess();
  try {
    if (process.platform === "linux") return readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
    return process.platform === "win32" ? [] : output("/bin/ps", "-o", "args=", "-p", String(pid)).split(/\s+/);
  } catch {
    return [];
  }
}

export function hasPromptOption(): boolean {
  return clientArguments().some((word) => /^(-p|--prompt)(=|$)/.test(word));
}

/** Whether both its input and its output are a terminal. `undefined` if that cannot be told. */
export function isInTerminal(): boolean | undefined {
  const { pid } = clientProcess();
  const fileOf = (descriptor: string): string =>
    process.platform === "linux"
      ? readlinkSync(`/proc/${pid}/fd/${descriptor}`)
      : output("/usr/sbin/lsof", "-a", "-p", String(pid), "-d", descriptor, "-Fn");
  try {
    return ["0", "1"].every((descriptor) => /^n?\/dev\/(pts\/|tty)/m.test(fileOf(descriptor)));
  } catch {
    return undefined;
  }
}

function output(program: string, ...args: string[]): string {
  return execFileSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"], timeout: 2000 });
}
