import { createHash } from "node:crypto";
import { canonicalJson } from "../../base/json.ts";
import type { Folders } from "../client.ts";
import { tableOf, valueAt } from "../fields.ts";
import type { InstalledHook } from "../setup/hook-settings.ts";
import { readSettings } from "../setup/settings-file.ts";
import { CODEX } from "./config.ts";

/** Why Codex will skip one of these hooks, if it will. It keeps a hash of each trusted hook in its config. */
export function distrustOf(hooks: readonly InstalledHook[], file: string, folders: Folders): string | undefined {
  const configs = CODEX.userFiles(folders).map((config) => readSettings(config).document);
  if (configs.some((config) => valueAt(config, ["features", "hooks"]) === false))
    return "`features.hooks` is off in Codex's config, so it skips the hooks even once you trust them";
  for (const { event, entry, group, position } of hooks) {
    const name = event.replace(/\B[A-Z]/g, "_$&").toLowerCase();
    const state = tableOf(valueAt(configs[0], ["hooks", "state", [file, name, ...position].join(":")]));
    if (state.trusted_hash === undefined) return "installed, but Codex skips it in silence until you trust it";
    if (state.enabled === false) return `its ${event} hook is turned off in Codex`;
    const definition = { event_name: name, matcher: group?.matcher, hooks: [{ async: false, timeout: 600, ...entry }] };
    if (state.trusted_hash !== `sha256:${createHash("sha256").update(canonicalJson(definition)).digest("hex")}`)
      return "it seems to have changed since you trusted it, and Codex then skips it in silence";
  }
  return undefined;
}
