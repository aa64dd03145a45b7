import { spawnSync } from "node:child_process";

const NOBODY = 65534;

/**
 * Runs a command as an unprivileged user, with no variables but `env` and no network but loopback. The clients contact
 * their makers by default, and really run what the model asks. A daemon that one leaves ends with the namespace.
 */
export function runIsolated(command, env) {
  const isRoot = process.getuid() === 0;
  const user = isRoot ? [] : ["--user", "--map-current-user", "--keep-caps"];
  const drop = isRoot ? `--reuid=${NOBODY} --regid=${NOBODY} --clear-groups` : "--inh-caps=-all --ambient-caps=-all";
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const setUp = `PATH=$PATH:/usr/sbin ip link set lo up && setpriv ${drop} env -i "$@"; exit`;
  const namespaces = [...user, "--net", "--pid", "--fork", "--kill-child", "--mount-proc"];
  const { status, error } = spawnSync("unshare", [...namespaces, "sh", "-c", setUp, "sh", ...variables, ...command], {
    stdio: "inherit",
  });
  if (error) throw new Error(`this needs Linux, with unshare, setpriv and ip: ${error.message}`);
  return status;
}
