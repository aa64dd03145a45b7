import { posix } from "node:path";
import { mayBeProject } from "../../places.ts";
import type { World } from "../../world.ts";
import { listOf } from "../options.ts";

/** Tells a pattern that picks the agent's own job from one that may match anyone's processes. */

/** Programs that an agent starts and stops in the course of its work. */
const DEVELOPMENT_SERVER =
  /^(?:vite|next|nodemon|webpack|jest|vitest|pytest|uvicorn|gunicorn|flask|runserver|storybook|playwright|(?:chrome|gecko)driver|esbuild|wrangler|streamlit|puma|tsx|ts-node|(?:astro|nuxt|remix|parcel|metro|hugo|jekyll|mkdocs|docusaurus|tensorboard)$)/;
const SEVERAL_WORDS = /\w(?:[ ./-]|\.[*+])+\w/;
const OF_THE_SYSTEM = /^(?:systemd|gnome|com\.apple)/;
const PORT = /^:\d{4,5} ?$/;
/** Words that many processes have in their command lines. */
const COMMON_NAMES = new Set(
  listOf(`code work project projects workspace main test tests demo apps core data home user server client service agent
  daemon worker backend frontend desktop system node python java ruby dotnet bash docker chrome chromium firefox electron
  postgres mysql redis mongo nginx claude codex cursor gemini`),
);
const MIN_NAME_CHARS = 4;

/** Whether a pattern picks out jobs, and none of its alternatives is every process of a common program. */
export function isNarrow(pattern: string, world: World): boolean {
  const alternatives = pattern.split(/\\?\|/);
  if (alternatives.some((one) => COMMON_NAMES.has(one.toLowerCase()) || OF_THE_SYSTEM.test(one))) return false;
  return alternatives.some(
    (one) => SEVERAL_WORDS.test(one) || DEVELOPMENT_SERVER.test(one) || PORT.test(one) || isProjectsProgram(one, world),
  );
}

/** Whether a process is named after the project, as `shop`, `shopd` and `Shop.exe` are in `~/shop`. */
export function isProjectsProgram(processName: string, world: World): boolean {
  const name = processName.toLowerCase();
  if (!/^[\w.-]+$/.test(name)) return false;
  return world.place.workspace.some((folder) => {
    const project = posix.basename(folder).toLowerCase();
    const isDistinct = project.length >= MIN_NAME_CHARS && !COMMON_NAMES.has(project);
    return isDistinct && name.startsWith(project) && mayBeProject(folder, world);
  });
}
