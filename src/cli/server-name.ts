import { basename } from "node:path";

const LAUNCHER =
  /^(?:npx|npm|pnpm|yarn|bunx?|node|deno|tsx|uvx?|pipx|python[\d.]*|docker|podman|cmd|env|exec|dlx|run|\/c)$/;
const GENERIC = /^(?:index|main|server|cli|app|dist|build|src|lib|bin)$/;

/** A short name for a server that was given none: `npx -y @scope/server-memory@1` is `memory`. */
export function nameFromCommand(words: readonly string[]): string {
  const isLauncher = (word: string): boolean =>
    word === "/c" || LAUNCHER.test(basename(word).replace(/\.(?:exe|cmd)$/i, ""));
  const word =
    words.find((one) => !one.startsWith("-") && !/[=\s]/.test(basename(one)) && !isLauncher(one)) ?? "server";
  const parts = word.split(/[\\/]/).map((part) => part.replace(/(?<=.)[@:].*$|\.(?:[cm]?[jt]s|py|exe|sh)$/, ""));
  const telling = parts.findLast((part) => /\w/.test(part) && !GENERIC.test(part)) ?? "server";
  return telling.replace(/^(?:mcp-)?server-|^mcp-|-mcp(?:-server)?$/g, "").replace(/[^\w.-]+/g, "-") || "server";
}
