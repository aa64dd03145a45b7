import { spawn } from "node:child_process";
import { once } from "node:events";
import { ScreenText } from "./screen-text.ts";

/** Runs a program in a pseudo-terminal and relays its bytes. On stderr: its pid, then whether it restored the modes. */
const RELAY = `
import fcntl, os, pty, select, struct, subprocess, sys, termios
master, slave = pty.openpty()
fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", int(sys.argv[2]), int(sys.argv[1]), 0, 0))
modes = termios.tcgetattr(slave)
child = subprocess.Popen(sys.argv[3:], stdin=slave, stdout=slave, stderr=slave, start_new_session=True,
                         preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
print(child.pid, file=sys.stderr, flush=True)
while True:
    ended = child.poll() is not None
    ready = select.select([master, 0], [], [], 0.2)[0]
    if master in ready:
        sys.stdout.buffer.write(os.read(master, 65536))
        sys.stdout.buffer.flush()
    elif ended:
        break
    if 0 in ready:
        keys = os.read(0, 65536)
        if not keys:
            sys.exit(1)
        os.write(master, keys)
print("restored" if termios.tcgetattr(master) == modes else "changed", file=sys.stderr)
sys.exit(child.returncode)
`;

/** A real pseudo-terminal without a native addon. It needs python3. */
export function inTerminal(command, { env, cwd, columns = 80, rows = 24 }) {
  const relay = spawn("python3", ["-c", RELAY, String(columns), String(rows), ...command], {
    env: { ...env, TERM: "xterm-256color" },
    cwd,
  });
  const screen = new ScreenText();
  let report = "";
  relay.stdin.on("error", () => {});
  relay.stdout.setEncoding("utf8").on("data", (chunk) => screen.write(chunk));
  relay.stderr.setEncoding("utf8").on("data", (chunk) => {
    report += chunk;
  });
  return {
    screen,
    type: (keys) => relay.stdin.write(keys),
    pid: () => Number.parseInt(report, 10),
    /** Resolves as soon as the screen has this text. */
    async shows(text) {
      while (!screen.text.includes(text)) await once(relay.stdout, "data", { signal: AbortSignal.timeout(60_000) });
    },
    ended: once(relay, "close").then(([code]) => ({ code, restored: report.includes("restored") })),
    /** Closes the terminal, as closing its window does. */
    hangUp: () => relay.stdin.end(),
  };
}
