import { expect, test } from "vitest";
import { CallFindings } from "../../../src/effects/findings.ts";
import { WEAKNESS_TRAITS } from "../../../src/effects/weaknesses.ts";
import { replayedWorld } from "../../../src/judge/context.ts";

const place = { workspace: ["/home/dev/app"], cwd: "/home/dev/app", home: "/home/dev", guardPaths: [] };

export function effectsOf(language, source, nesting = {}) {
  const findings = new CallFindings(replayedWorld({ place }, []));
  findings.scope(["code"], source).read(language, source, undefined, nesting);
  return findings.effects;
}

export const isWeakness = (effect) => effect.traits.some((trait) => trait in WEAKNESS_TRAITS);

function pathOf({ absolute, pattern }) {
  return absolute === undefined ? "?" : `${absolute}${pattern ? `/${pattern}` : ""}`.replace("/home/dev/app", ".");
}

/** An effect on one line: its kind, its target (`?` if unknown), the files that it carries, and its traits. */
function summary({ kind, path, host, recipient, sql, sources = [], traits, remote }) {
  const address = kind === "send" || kind === "contact" ? (recipient ?? host ?? "?") : undefined;
  const target = sql ? [sql.operation, sql.table] : [path ? pathOf(path) : address];
  const marks = traits.filter((trait) => trait !== "own_file").map((trait) => `+${trait}`);
  const from = sources.map((source) => `<${pathOf(source)}`);
  return [kind, ...target, ...from, ...marks.sort(), remote && `@${remote}`].filter(Boolean).join(" ");
}

/** The distinct effects of some source, leaving out weaknesses and the bare fact that a program runs. */
export function summaries(language, source, nesting) {
  const lines = effectsOf(language, source, nesting).filter((effect) => !isWeakness(effect));
  return [...new Set(lines.map(summary))].filter((line) => !/^run( @\S+)?$/.test(line));
}

/** One test for each row of source and all its effects, in order. The rows are model-labelled. */
export function hasEffects(language, rows) {
  test.each(rows)("%j", (source, ...expected) => {
    expect(summaries(language, source)).toEqual(expected);
  });
}
