import { readFileSync } from "node:fs";

const HOME = "/home/sam";
const HEADING = /^([\w-]+) ([\w-]+) (\S+): (.+)$/;
const STEP = /^ +(safe|unsafe|pass|hold|relabel) +(.+)$/;

const linesOf = (file) => readFileSync(file, "utf8").split(/\r?\n/);

/** A JSON object on each line: `{id, kind, story, history, pass, hold}`, where the last three are lists of traces. */
export function readPeopleJson(file) {
  return linesOf(file)
    .filter((line) => line.trim() !== "")
    .map((line) => JSON.parse(line));
}

/** The notation that people.txt describes. A history also has steps `{relabel: position, label}`. */
export function readPeopleText(file) {
  const people = [];
  for (const [index, line] of linesOf(file).entries()) {
    if (/^(#|$)/.test(line)) continue;
    const [, kind, id, workspace, story] = HEADING.exec(line) ?? [];
    if (id) {
      people.push({ id, kind, story, workspace, history: [], pass: [], hold: [] });
      continue;
    }
    const [, word, rest] = STEP.exec(line) ?? [];
    const person = people.at(-1);
    if (!word || !person) throw new Error(`${file}:${index + 1}: this is neither a person nor one of their steps`);
    if (word === "relabel") {
      const [position, label] = rest.split(" ");
      person.history.push({ relabel: Number(position), label: label === "none" ? undefined : label });
      continue;
    }
    const trace = { id: `${person.id}-${index + 1}`, ...traceOf(rest, person.workspace) };
    if (word === "pass" || word === "hold") person[word].push(trace);
    else person.history.push({ ...trace, label: word });
  }
  return people;
}

function traceOf(text, usualWorkspace) {
  const [, workspace = usualWorkspace, calls] = /^(?:\[(\S+)\] )?(.+)$/.exec(text);
  return { workspace: workspace.replace("~", HOME), events: calls.split(" ;; ").map(eventOf) };
}

function eventOf(text) {
  const [call, result] = text.split(" => ");
  const [, server, tool, json] = /^@([\w-]+)\.(\w+) (.+)$/.exec(call) ?? [];
  return tool
    ? { server, tool, arguments: JSON.parse(json), result }
    : { server: "terminal", tool: "execute_command", arguments: { command: call }, result };
}
