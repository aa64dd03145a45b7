import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { projectFile } from "./support/sandbox.ts";

const PREDICATE_TYPE = "predicates/predicate.ts";
const JUDGE_AND_BELOW = ["src/effects", "predicates", "src/rules", "src/judge"];
const VERSIONS_AND_BELOW = [...JUDGE_AND_BELOW, "src/store", "src/config", "src/versions"];
const GUARD_AND_BELOW = [...VERSIONS_AND_BELOW, "src/guard"];

/** What each place may import, beside itself and `src/base`. A place comes after all that it imports. */
const MAY_IMPORT = {
  "src/base": [],
  "src/effects": [],
  predicates: ["src/effects"],
  "src/rules": [PREDICATE_TYPE, "src/effects"],
  "src/evolution/search": [PREDICATE_TYPE, "src/rules"],
  "src/store": [],
  "src/config": ["src/effects/tools/mapping.ts"],
  "src/judge": JUDGE_AND_BELOW,
  "src/versions": VERSIONS_AND_BELOW,
  "src/guard": GUARD_AND_BELOW,
  "src/evolution/habits": JUDGE_AND_BELOW,
  "src/evolution/runs": [...VERSIONS_AND_BELOW, "src/evolution/search", "src/evolution/habits"],
  "src/evolution/experiments": [...VERSIONS_AND_BELOW, "src/evolution/search", "src/evolution/runs"],
  "src/proxy": ["src/guard/decision.ts"],
  "src/clients": ["src/store/store.ts", "src/judge", "src/guard", "src/config"],
  "src/review": [...GUARD_AND_BELOW, "src/evolution/runs"],
  "src/review/http": [...GUARD_AND_BELOW, "src/review"],
  "src/scan": [
    ...GUARD_AND_BELOW,
    "src/clients",
    "src/evolution/habits",
    "src/evolution/runs",
    "src/review/summary.ts",
  ],
  "src/serve": [...GUARD_AND_BELOW, "src/proxy", "src/review", "src/review/http"],
  tui: ["src/review/review.ts"],
  "src/index.ts": [...GUARD_AND_BELOW, "src/evolution/runs"],
  "src/cli": ["src", "predicates", "tui"],
  "src/cli/demo": ["src/review/review.ts", "src/evolution/runs"],
};

const isIn = (file, place) => file === place || file.startsWith(`${place}/`);

const files = ["src", "predicates", "tui"]
  .flatMap((folder) =>
    readdirSync(projectFile(folder), { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  )
  .filter((file) => /\.tsx?$/.test(file));

function importsOf(file) {
  const found = readFileSync(projectFile(file), "utf8").matchAll(/(?:from |import\(|import )"(\.[^"]+)"/g);
  return [...found].map(([, path]) => posix.join(posix.dirname(file), path));
}

test("imports point one way", () => {
  const strays = files.flatMap((file) => {
    const place = Object.keys(MAY_IMPORT).findLast((one) => isIn(file, one));
    const allowed = place ? [place, "src/base", ...MAY_IMPORT[place]] : [];
    return importsOf(file).flatMap((target) =>
      allowed.some((one) => isIn(target, one)) ? [] : [`${file} imports ${target}`],
    );
  });
  expect(files.flatMap(importsOf).length).toBeGreaterThan(files.length);
  expect(strays).toEqual([]);
});

test("no file imports itself, by any route", () => {
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const inCircle = files.filter((file) => {
    const reached = new Set(imports.get(file));
    for (const target of reached) for (const next of imports.get(target) ?? []) reached.add(next);
    return reached.has(file);
  });
  expect(inCircle).toEqual([]);
});

const textOf = (page) => readFileSync(projectFile(page), "utf8");

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  const headings = textOf(page)
    .replace(/```.*?```/gs, "")
    .matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

const pages = ["README.md", ...readdirSync(projectFile("docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

test("every relative link in the docs leads to a file, and to a heading if it names one", () => {
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? posix.join(posix.dirname(page), path) : page;
      const isThere = existsSync(projectFile(target)) && (!anchor || anchorsOf(target).includes(anchor));
      return isThere ? [] : [`${page} has ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test("the README leads to every page, and the architecture page names every place", () => {
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page}`))).toEqual([]);
  const places = new Set(files.map((file) => file.match(/^src\/(evolution\/)?[^/]+|^[^/]+/)[0]));
  expect([...places].filter((place) => !textOf("docs/architecture.md").includes(`| \`${place}`))).toEqual([]);
});
