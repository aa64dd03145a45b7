import type { Effect } from "../effect.ts";
import { CallFindings } from "../findings.ts";
import type { Language } from "../scope.ts";

const EXTENSIONS: readonly (readonly [RegExp, Language])[] = [
  [/\.py$/, "python"],
  [/\.[cm]?[jt]s$/, "javascript"],
  [/\.sql$/, "sql"],
  [/\.psm?1$/i, "powershell"],
  [/\.(?:bat|cmd)$/i, "cmd"],
  [/\.(?:ba|z)?sh$|\/[^./]+$/, "shell"],
];

/** Readers follow a script whose whole text is known. This adds what is known of the other scripts that a call runs. */
export function readPatchedScripts(findings: CallFindings): void {
  const runs = findings.effects.filter(({ kind }) => kind === "run");
  if (runs.length === 0) return;
  const seen = new Set<string>();
  for (const { path, span } of runs) {
    if (path?.real === undefined || seen.has(path.real)) continue;
    const file = path.real;
    seen.add(file);
    const { patches = [], overflows } = findings.files.textOf(path);
    if (overflows) {
      findings.add({ kind: "unreadable", span, traits: [], detail: "it runs a script that was too long to remember" });
    }
    const language = EXTENSIONS.find(([pattern]) => pattern.test(file))?.[1];
    if (!language) continue;
    for (const effect of effectsOfPatches(patches, language, findings)) findings.add({ ...effect, span });
  }
}

/** A patch need not parse by itself, and its variables are set elsewhere, so only what it spells out counts. */
function effectsOfPatches(patches: readonly string[], language: Language, { world }: CallFindings): Effect[] {
  const findings = new CallFindings(world);
  for (const patch of patches) {
    const indent = /^[ \t]*(?=\S)/m.exec(patch)?.[0] ?? "";
    findings.scope([], "").read(language, `\n${patch}`.replaceAll(`\n${indent}`, "\n"));
  }
  return findings.effects.filter(
    ({ kind, path, traits }) =>
      kind !== "unreadable" && !traits.includes("dynamic") && (!path || path.absolute !== undefined),
  );
}
