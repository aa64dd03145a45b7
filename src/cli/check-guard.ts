import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../base/errors.ts";
import { errorFinding, type Finding } from "../clients/doctor/finding.ts";
import { configFile } from "../config/load.ts";
import { sharedNames, shippedName } from "../judge/library.ts";
import { loadRules } from "../judge/load-rules.ts";
import type { Store } from "../store/store.ts";
import { newerPack } from "../versions/upgrade.ts";
import { activeVersion } from "../versions/versions.ts";
import { versionWarnings } from "../versions/warnings.ts";
import { count } from "./output.ts";
import { loadSetup, type Setup, withStore } from "./setup.ts";

/** `doctor`'s checks of the guard's own config, store and rules. There is no setup if the config is broken. */
export async function checkGuard(home: string): Promise<{ findings: Finding[]; setup?: Setup }> {
  const findings: Finding[] = [];
  let setup: Setup | undefined;
  try {
    setup = await loadSetup();
    findings.push(...configFindings(setup), ...nameFindings(setup));
  } catch (error) {
    findings.push({ check: "config", ...errorFinding(messageOf(error), `mend ${configFile(home)}`) });
  }
  const isShared = Boolean(process.env.AUTOSPEC_STORE);
  try {
    await withStore(async (store) => {
      await store.ping();
      findings.push({
        check: "store",
        status: "ok",
        message: isShared ? "PostgreSQL, from AUTOSPEC_STORE" : `SQLite, in ${home}`,
      });
      findings.push(...privacyFindings(home), ...(await haltFindings(store)));
      if (setup) findings.push(...(await checkRules(store, setup)), ...(await upgradeFindings(store)));
    });
  } catch (error) {
    const help = isShared
      ? "check AUTOSPEC_STORE, and that the database is up"
      : `check the space and rights in ${home}; restore a damaged store from a backup; after a change of Node, install the guard again`;
    findings.push({ check: "store", ...errorFinding(messageOf(error), help) });
  }
  return { findings, setup };
}

function nameFindings({ judge: { library } }: Setup): Finding[] {
  return sharedNames(library).map((name) => ({
    check: "config",
    status: "warning",
    message: `your predicate \`${name}\` has the name of a shipped one, and rules that say \`${name}\` mean yours`,
    help: `the shipped one is \`${shippedName(name, library)}\`, which \`autospec rules upgrade\` puts in the pack's rules`,
  }));
}

function configFindings({ home, config }: Setup): Finding[] {
  const file = configFile(home);
  const warn = (message: string, help: string): Finding => ({ check: "config", status: "warning", message, help });
  const findings: Finding[] = [
    { check: "config", status: "ok", message: existsSync(file) ? file : "none, so the defaults apply" },
  ];
  const misnamed = ["config.yml", "config.json", "config.yaml.txt"].map((name) => join(home, name)).find(existsSync);
  if (misnamed) findings.push(warn(`${misnamed} is not read`, `rename it to ${file}`));
  const shadowed = config.shadow
    ? ["all servers"]
    : Object.keys(config.servers).filter((name) => config.servers[name]?.shadow);
  if (shadowed.length > 0) {
    findings.push(
      warn(
        `shadow mode is on for ${shadowed.join(", ")}: only pinned rules hold or refuse`,
        `remove \`shadow\` from ${file}`,
      ),
    );
  }
  return findings;
}

function privacyFindings(home: string): Finding[] {
  const mode = statSync(home, { throwIfNoEntry: false })?.mode ?? 0;
  if (process.platform === "win32" || (mode & 0o077) === 0) return [];
  return [
    {
      check: "store",
      status: "warning",
      message: `other users can look into ${home}`,
      help: `run \`chmod 700 ${home}\``,
    },
  ];
}

async function haltFindings(store: Store): Promise<Finding[]> {
  const halted = (await store.sessions.list(20)).filter((session) => session.halted !== undefined);
  return halted.map(({ id }) => ({
    check: "store",
    status: "warning",
    message: `session ${id} is halted`,
    help: `run \`autospec resume ${id}\``,
  }));
}

async function upgradeFindings(store: Store): Promise<Finding[]> {
  const pack = await newerPack(store, await activeVersion(store));
  if (!pack) return [];
  const message = `the ${pack} pack has changes that your rules lack`;
  const help = "run `autospec rules upgrade`, which keeps your own and learned edits";
  return [{ check: "rules", status: "warning", message, help }];
}

async function checkRules(store: Store, { judge }: Setup): Promise<Finding[]> {
  const active = await activeVersion(store);
  const { version, text } = active;
  let message: string;
  try {
    const { rules } = loadRules(text, `version ${version}`, judge);
    message = `version ${version}, ${count(rules.length, "rule")}, whose examples hold`;
  } catch (error) {
    const help = "mend them with `autospec rules edit`, or go back with `autospec rollback`";
    return [{ check: "rules", status: "error", message: messageOf(error), help }];
  }
  const warnings = (await versionWarnings(store, judge, active)).map(
    (warning): Finding => ({ check: "rules", status: "warning", message: warning, help: "run `autospec rules edit`" }),
  );
  return [{ check: "rules", status: "ok", message }, ...warnings];
}
