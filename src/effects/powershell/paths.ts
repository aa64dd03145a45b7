import { posix } from "node:path";
import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import type { Launch } from "../programs/launch.ts";
import { derived, type ShellValue, withText } from "../programs/value.ts";
import { combinations, either, type Item, textsOf } from "./items.ts";

const FILE_SYSTEM = /^(?:microsoft\.powershell\.core\\)?filesystem::/i;
/** A drive of PowerShell's own, or a provider: any name longer than a drive's letter. */
const PROVIDER = /^(?:microsoft\.powershell\.\w+\\)?([a-z]\w+):/i;

/** The provider that a path belongs to, such as `env` or `hklm`, unless it names a file. */
export function providerOf({ text }: ShellValue): string | undefined {
  const name = PROVIDER.exec(text)?.[1]?.toLowerCase();
  return name !== undefined && /^(?:env|variable|function|alias|hk\w+|registry|cert|wsman)$/.test(name)
    ? name
    : undefined;
}

/** An argument as a path. PowerShell takes either slash on every system, and quotes do not switch wildcards off. */
export function asPath(item: Item, takesWildcards = true): ShellValue {
  const plain = item.text.replace(FILE_SYSTEM, "");
  const slashed = plain.replaceAll("\\", "/").replace(/^\/\/[?.]\/(?=[a-z]:)/i, "");
  // A drive that the script named itself may lead anywhere, and `D:notes` starts in the folder last used on D.
  const text =
    PROVIDER.test(slashed) && !providerOf(item)
      ? slashed.replace(PROVIDER, (_, drive) => (/^temp$/i.test(drive) ? "/tmp/" : ANY_TEXT))
      : slashed.replace(/^[a-z]:(?=[^/])/i, `$&/${SOME_NAME}/`);
  const typed = item.typed ?? (hasGaps(plain) ? undefined : plain);
  return { ...withText(item, text), typed, glob: item.glob || (takesWildcards && /[*?[]/.test(text)) };
}

/** The object that stands for a file, which keeps its place when the shell moves on. */
export function fileAt(launch: Launch, path: ShellValue): Item {
  const isRelative = !/^(?:[/~]|[a-z]:)/i.test(path.text) && !path.text.startsWith(ANY_TEXT);
  const full = isRelative ? `${launch.cwd ?? ANY_TEXT}/${path.text}` : path.text;
  return { text: full.replace(/\/\.(?=\/|$)/g, "") || "/", glob: path.glob, type: "file" };
}

export function joinedPath(parts: readonly Item[]): Item {
  const paths = combinations(parts.map((part) => either(textsOf(part))));
  return either(paths.map((texts) => derived(texts.map(({ text }) => text).join("/"), texts)));
}

export function parentOf(item: Item): Item {
  const text = item.text.replaceAll("\\", "/");
  if (text.endsWith(ANY_TEXT)) return withText(item, ANY_TEXT);
  const parent = posix.dirname(text);
  return { ...withText(item, parent), glob: item.glob && parent.includes("*") };
}

export function nameOf(item: Item): Item {
  return withText(item, posix.basename(item.text.replaceAll("\\", "/")).replaceAll(ANY_TEXT, SOME_NAME));
}

export function baseNameOf(item: Item): Item {
  const name = nameOf(item);
  const base = name.text.replace(/(?<=.)\.[^.]*$/, "");
  return base === "*" && name.text !== "*" ? { text: SOME_NAME } : withText(name, base);
}
