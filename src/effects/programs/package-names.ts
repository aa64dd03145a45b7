import type { ShellValue } from "./value.ts";

/** The program that a package most likely installs: `prisma` for `prisma@6`, `vue` for `@vue/cli`. */
export function programOfPackage({ text }: ShellValue): ShellValue {
  const name = text.replace(/^@([^/]+)\/(?:cli|core)(?=@|$)/, "$1").replace(/^@[^/]+\//, "");
  return { text: name.replace(/(?<=.)(?:@|==).*/s, "") };
}
