import type { Redirection } from "unbash";
import type { Launch } from "../programs/launch.ts";
import { EMPTY, joined, type ShellValue, UNKNOWN, withText } from "../programs/value.ts";
import type { Words } from "./words.ts";

const SOCKET = /^\/dev\/(?:tcp|udp)\/([^/]+)\//;

interface Output {
  readonly file: ShellValue;
  readonly appends: boolean;
  readonly takesStdout: boolean;
}

/** The redirections of one command. Inputs are read at once; outputs are written when it is known what goes there. */
export class Redirections {
  stdin: ShellValue | undefined;
  private readonly outputs: Output[] = [];

  constructor(
    redirections: readonly Redirection[],
    words: Words,
    private readonly launch: Launch,
  ) {
    for (const redirection of redirections) {
      if (redirection.type === "HereDoc") {
        this.stdin = words.hereDocument(redirection);
        continue;
      }
      const { operator, descriptor, target } = redirection;
      if (operator === "<<<") {
        const value = target ? words.value(target) : EMPTY;
        this.stdin = withText(value, `${value.text}\n`);
        continue;
      }
      const file = target ? joined(words.fields(target), "\n") : UNKNOWN;
      if (operator.endsWith("&") && /^\d*-?$/.test(file.text)) continue;
      if (operator.startsWith("<")) this.stdin = this.open(file);
      if (operator === "<") continue;
      const takesStdout = operator !== "<>" && (descriptor?.type !== "FileDescriptor" || descriptor.value === 1);
      this.outputs.push({ file, appends: operator.endsWith(">>"), takesStdout });
    }
  }

  get takesStdout(): boolean {
    return this.outputs.some((output) => output.takesStdout);
  }

  finish(stdout: ShellValue): void {
    for (const { file, appends, takesStdout } of this.outputs) {
      const data = takesStdout ? stdout : UNKNOWN;
      const host = SOCKET.exec(file.text)?.[1];
      if (host === undefined) this.launch.write(file, data, appends ? ["append"] : []);
      else if (data.text.trim() === "") this.launch.contact({ text: host }, ["raw_socket"]);
      else
        this.launch.send(
          { text: host },
          data,
          /sh$/.test(this.launch.program ?? "") ? ["raw_socket", "remote_shell"] : ["raw_socket"],
        );
    }
  }

  private open(file: ShellValue): ShellValue {
    const host = SOCKET.exec(file.text)?.[1];
    return host === undefined ? this.launch.read(file) : this.launch.contact({ text: host }, ["raw_socket"]);
  }
}
