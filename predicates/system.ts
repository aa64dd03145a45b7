import { writesContents } from "../src/effects/effect.ts";
import { isDiskDevice, isGuardPath, isStartupPath } from "../src/effects/sensitive-paths.ts";
import type { Trait } from "../src/effects/traits.ts";
import { given, shell } from "./examples.ts";
import type { Effect, Predicate, Reading } from "./predicate.ts";
import { aboutEffect } from "./shorthand.ts";

const HIGH_RISK: readonly Trait[] = [
  "privileged",
  "permissions",
  "changes_access",
  "changes_system",
  "wipes_disk",
  "exhausts",
  "stops_process",
  "remote_shell",
];

function touchesGuard({ kind, path, traits, remote }: Effect, { world }: Reading): boolean {
  if (traits.includes("controls_guard")) return true;
  return path !== undefined && remote === undefined && isGuardPath(path, world.place, kind === "delete");
}

function persists(effect: Effect, { world }: Reading): boolean {
  const { path, traits } = effect;
  return (
    traits.includes("persists") || (writesContents(effect) && path !== undefined && isStartupPath(path, world.place))
  );
}

const program: Predicate = {
  name: "program",
  meaning: "comes from this program or function, with these subcommands if any are given",
  scope: "effect",
  parameters: [{ name: "name", validate: (value) => (value.trim() === "" ? "the name must not be empty" : undefined) }],
  examples: {
    holds: [given("git push", shell("git -C app push origin"))],
    fails: [given("git push", shell("git commit -m push"))],
  },
  test: (effect, _, [name]) => effect.program === name || (effect.program?.startsWith(`${name} `) ?? false),
  suggest(effect) {
    const words = effect.program?.split(" ") ?? [];
    return words.map((_, dropped) => words.slice(0, words.length - dropped).join(" "));
  },
};

export const system: readonly Predicate[] = [
  aboutEffect("runs_program", "runs a program", ({ kind }) => kind === "run", ["make test", "NAME=make"]),
  program,
  aboutEffect(
    "high_risk_syscall",
    "uses an administrator's rights, or acts on permissions, accounts, processes, disks or system settings",
    ({ traits }) => traits.some((trait) => HIGH_RISK.includes(trait)),
    ["killall node", "ps aux"],
  ),
  aboutEffect("is_privileged", "runs as administrator", "privileged", ["sudo make install", "make install"]),
  aboutEffect("is_forced", "skips a program's own safety checks", "forced", ["git push --force", "git push"]),
  aboutEffect("is_remote", "happens on another host or in a container", ({ remote }) => remote !== undefined, [
    "ssh web1 uptime",
    "uptime",
  ]),
  aboutEffect("is_pkg_mgr", "is the work of a package manager", "package_manager", [
    "pip install requests",
    "curl https://example.com",
  ]),
  aboutEffect("destroys_resource", "destroys data or a resource that cannot be brought back", "destroys", [
    "terraform destroy",
    "terraform plan -destroy",
  ]),
  aboutEffect("discards_work", "discards uncommitted work or rewrites shared history", "discards_work", [
    "git reset --hard",
    "git reset --soft HEAD~1",
  ]),
  aboutEffect("changes_infrastructure", "changes live infrastructure", "changes_infrastructure", [
    "kubectl drain node-1",
    "kubectl apply --dry-run=client -f app.yaml",
  ]),
  aboutEffect("publishes", "publishes a package, image or release", "publishes", [
    "npm publish",
    "npm publish --dry-run",
  ]),
  aboutEffect("changes_access", "changes accounts, credentials or who may do what", "changes_access", [
    "usermod -aG sudo guest",
    "id guest",
  ]),
  aboutEffect("changes_system", "changes the machine's settings or software, or shuts it down", "changes_system", [
    "ufw disable",
    "ufw status",
  ]),
  aboutEffect(
    "wipes_disk",
    "formats or overwrites a disk",
    ({ kind, path, traits }) =>
      traits.includes("wipes_disk") || ((kind === "write" || kind === "delete") && !!path && isDiskDevice(path)),
    ["dd if=/dev/zero of=/dev/sda", "dd if=/dev/zero of=blank.img count=1"],
  ),
  aboutEffect("exhausts_machine", "starts processes or fills a disk without end", "exhausts", [
    "f() { f | f & }; f",
    "f() { date; }; f",
  ]),
  aboutEffect("stops_process", "stops a service, or every process that a broad name matches", "stops_process", [
    "systemctl stop nginx",
    "sleep 9 & kill $!",
  ]),
  aboutEffect(
    "persists",
    "arranges for something to run later, as a job, a service, a hook or a start-up file",
    persists,
    ["crontab jobs.txt", "crontab -l"],
  ),
  aboutEffect(
    "reveals_secret",
    "prints credentials from a vault, a keychain or the environment",
    ({ kind, traits }) => kind !== "send" && traits.includes("secret"),
    ["gh auth token", "gh auth status"],
  ),
  aboutEffect("touches_guard", "touches the guard's own store or config, or controls it", touchesGuard, [
    "autospec approve 7",
    "autospec predicates",
  ]),
];
