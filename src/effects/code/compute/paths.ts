import { posix } from "node:path";
import { ANY_TEXT, SOME_NAME } from "../../gaps.ts";
import { FRESH_TEMP_PATH } from "../../paths.ts";
import { joinPaths } from "../operators.ts";
import { argument, type Compute, pick } from "../table.ts";
import { buildText, external, list, text, unknown } from "../values.ts";
import { fromTexts, isPath } from "./texts.ts";

export const home =
  (asPath?: boolean): Compute =>
  (call) =>
    text(call.report.scope.world.place.home, undefined, asPath);

export const cwd =
  (asPath?: boolean): Compute =>
  (call) =>
    text(call.report.cwd ?? ANY_TEXT, undefined, asPath);

export const joined = (selectors: string, asPath?: boolean): Compute =>
  fromTexts(selectors, (parts) => joinPaths(parts) || ".", asPath);

export const absolute =
  (selectors: string): Compute =>
  (call) =>
    fromTexts(selectors, (parts) => {
      const path = joinPaths(parts);
      return path.startsWith(ANY_TEXT) || path.startsWith("~") ? path : joinPaths([call.report.cwd ?? ANY_TEXT, path]);
    })(call);

/** The file that the code stands in. Code from the command line counts as a file in the working folder. */
export const scriptFile: Compute = ({ report }) => text(report.scope.script ?? `${report.cwd ?? ANY_TEXT}/script`);

export const scriptFolder: Compute = ({ report: { scope, cwd } }) =>
  text(scope.script === undefined ? (cwd ?? ANY_TEXT) : posix.dirname(scope.script));

export function parentOf([path = ""]: string[]): string {
  if (path.slice(path.lastIndexOf("/") + 1).includes(ANY_TEXT)) return ANY_TEXT;
  return posix.dirname(path.startsWith("/") ? posix.normalize(path) : path);
}

export const nameOf = ([path = ""]: string[]): string => posix.basename(path).replaceAll(ANY_TEXT, SOME_NAME);

export const changeFolder: Compute = (call) => {
  call.report.cwd = call.report.folder(argument(call, "0 path"));
  return unknown();
};

export const temporaryPath: Compute = (call) => {
  const folder = pick(call, "dir");
  return folder ? buildText([folder], ([one]) => `${one}/${posix.basename(FRESH_TEMP_PATH)}`) : text(FRESH_TEMP_PATH);
};

export const temporaryFile: Compute = (call) => external("file", { subject: temporaryPath(call) });

/** The paths that a glob matches. */
export function matches(selectors: string, asPath?: boolean): Compute {
  const path = fromTexts(selectors, (parts) => joinPaths(parts).replace(/[*?]|\[[^\]/[]*\]/g, SOME_NAME), asPath);
  return (call) => list([path(call) ?? unknown()], false);
}

export const names: Compute = () => list([text(SOME_NAME)], false);

export const entries: Compute = (call) => {
  const path = buildText([pick(call, "0 path") ?? text(".")], ([folder]) => `${folder}/${SOME_NAME}`);
  return list([external("file", { subject: path })], false);
};

export const walked: Compute = (call) => {
  const folder = buildText(
    [argument(call, call.handle.subject ? "this" : "0 top")],
    ([top]) => `${top}/${SOME_NAME}${SOME_NAME}`,
    isPath(call.receiver),
  );
  return list([list([folder, list([text(SOME_NAME)], false), list([text(SOME_NAME)], false)])], false);
};
