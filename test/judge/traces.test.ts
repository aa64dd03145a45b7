import { expect, test } from "vitest";
import { toTrace } from "../../src/base/trace.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { readTrace } from "../../src/judge/traces.ts";

const judge = makeJudge(makeLibrary());
const event = (cwd) => ({ tool: "Bash", arguments: { command: "rm x" }, cwd });

test("an event's relative paths start from its own cwd, and the next event's from the workspace again", () => {
  const events = ["/srv/other/", "web", "~/notes", undefined].map(event);
  const readings = readTrace(toTrace({ workspace: "/home/dev/app", events }, "here"), judge).flat();
  const deleted = readings.map(({ effects }) => effects.find(({ kind }) => kind === "delete").path.absolute);
  expect(deleted).toEqual(["/srv/other/x", "/home/dev/app/web/x", "/home/dev/notes/x", "/home/dev/app/x"]);
});

test("a cwd that is no path is passed over", () => {
  expect(toTrace({ events: [event(7)] }, "here").events[0].cwd).toBeUndefined();
});
