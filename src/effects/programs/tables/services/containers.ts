import { fillGaps, hasGaps } from "../../../gaps.ts";
import { isCredentialPath, isGuardPath, isVitalFolder } from "../../../sensitive-paths.ts";
import type { Trait } from "../../../traits.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, type ShellValue, withText } from "../../value.ts";

const EXEC_VALUES = "-e -u -w --env --env-file --user --workdir --index";
const KUBE_VALUES = "-n -c -l -f -o -p --namespace --context --kubeconfig --container --selector --output --filename";

/** Runs the operands after the first in the container that the first names. */
function runInside(call: Launch, options: Options, traits: readonly Trait[] = []): void {
  const [container, ...command] = options.operands;
  const entry = options.all("--entrypoint");
  const folder = options.value("-w --workdir")?.text;
  const cwd = folder?.startsWith("/") && !hasGaps(folder) ? folder : null;
  if (container) call.exec([...entry, ...command], { remote: fillGaps(container.text, "…"), cwd, traits });
}

function run(call: Launch, options: Options): void {
  const { place } = call.world;
  const mounted = [
    ...options.all("-v --volume").map((mount) => withText(mount, mount.text.split(/:(?!\\)/)[0] ?? "")),
    ...options.all("--mount").map((mount) => withText(mount, /(?:source|src)=([^,]*)/.exec(mount.text)?.[1] ?? "")),
  ];
  for (const folder of mounted.filter(({ text }) => /^[/~.]/.test(text))) {
    const path = call.path(folder);
    // Whoever reaches the engine's socket or the host's root is the host's administrator.
    if (isVitalFolder(path.absolute ?? "", place) || folder.text.endsWith("docker.sock")) call.mark("changes_system");
    else if (isCredentialPath(path, place) || isGuardPath(path, place, false)) call.read(folder, ["recursive"]);
  }
  // A service of Compose may have volumes that the command does not show.
  const keepsNothing =
    mounted.length === 0 && !options.has("--volumes-from --device") && !call.program?.includes("compose");
  runInside(call, options, keepsNothing ? ["disposable"] : []);
}

/** Copies between this machine and a container. */
function copy(call: Launch, { operands: [source, target] }: Options): void {
  const isInside = ({ text }: ShellValue): boolean => /^[^/:]{2,}(?:\/[^/:]+)?:/.test(text);
  if (source && !isInside(source)) call.read(source, ["recursive"]);
  if (target && !isInside(target)) call.write(target);
}

const EXEC: ProgramRow = { leading: true, values: EXEC_VALUES, handle: (call, options) => runInside(call, options) };
const RUN: ProgramRow = {
  leading: true,
  values: `${EXEC_VALUES} -v -p -m -h -l --volume --mount --publish --name --network --net --entrypoint --platform --pid
    --restart --memory --cpus --gpus --label --hostname --cap-add --cap-drop --add-host --device --security-opt --pull
    --volumes-from`,
  does: { changes_system: "--privileged|--pid=host|--cap-add=ALL|--cap-add=SYS_ADMIN" },
  handle: run,
};
/** Removing one named container or image is routine. Removing whatever a query finds is not. */
const REMOVE: ProgramRow = {
  does: { destroys: "-v|--volumes" },
  handle(call, { operands }) {
    if (operands.some(({ text }) => hasGaps(text)))
      call.mark(call.program?.match(/(?:stop|kill)$/) ? "stops_process" : "destroys");
  },
};
const COMPOSE: ProgramRow = {
  values: "-f -p --file --project-name --profile --env-file",
  subcommands: 1,
  dryRun: "--dry-run",
  does: { destroys: "down|rm -v|--volumes", publishes: "push" },
  commands: { exec: EXEC, run: RUN },
};
/** A shell line for a virtual machine or a device, given by an option or as the operands. */
const IN_GUEST: ProgramRow = {
  leading: true,
  values: "-c --command",
  handle(call, options) {
    const line = options.value("-c --command") ?? joined(options.operands, " ");
    call.interpret("shell", line, { remote: "a guest machine", cwd: null });
  },
};
const CONTAINER_COMMANDS: ProgramTable = {
  exec: EXEC,
  "run create": RUN,
  "rm rmi stop kill": REMOVE,
  cp: { handle: copy },
};

export const CONTAINERS: ProgramTable = {
  "docker podman nerdctl": {
    values: "-H -c -t --host --context --tag --filter --format",
    subcommands: 1,
    does: {
      fetches: "pull",
      destroys: `volume rm|remove|prune, system prune|reset, container prune, image prune -a|--all, stack|service|secret rm|remove,
        swarm leave`,
      publishes: "push, image|manifest push, build|buildx --push",
    },
    commands: { ...CONTAINER_COMMANDS, compose: COMPOSE, container: { subcommands: 1, commands: CONTAINER_COMMANDS } },
  },
  "docker-compose podman-compose": COMPOSE,
  "kubectl oc k": {
    values: KUBE_VALUES,
    subcommands: 1,
    dryRun: "--dry-run",
    does: {
      destroys: "delete, replace --force, apply --prune",
      changes_infrastructure: `apply|create|replace|patch|edit|scale|drain|cordon|taint|set|expose|autoscale,
        rollout restart|undo|pause`,
      changes_access: "create clusterrolebinding|rolebinding|token, certificate approve",
      secret: `get secret|secrets|secret/* -o=*yaml*|-o=*json*|-o=*template*|--output=yaml|--output=json*,
        config view --raw`,
      sets_up_shell: "completion",
    },
    commands: {
      "exec rsh": { values: KUBE_VALUES, handle: (call, options) => runInside(call, options) },
      cp: { values: KUBE_VALUES, handle: copy },
    },
  },
  "helm helmfile": {
    values: "-n -f --namespace --kube-context --values --set",
    subcommands: 1,
    dryRun: "--dry-run",
    does: {
      destroys: "uninstall|delete|del|un|destroy",
      changes_infrastructure: "install|upgrade|rollback|apply|sync",
      publishes: "push",
      sets_up_shell: "completion",
    },
  },
  "minikube kind k3d vagrant multipass colima limactl": {
    subcommands: 1,
    does: { destroys: "delete|destroy|purge, cluster delete", sets_up_shell: "docker-env" },
    commands: { ssh: IN_GUEST },
  },
  adb: { values: "-s", subcommands: 1, commands: { shell: IN_GUEST } },
  "virsh vboxmanage lxc incus": {
    subcommands: 1,
    does: { destroys: "destroy|undefine|delete|vol-delete|unregistervm" },
  },
  "argocd flux kubeadm istioctl velero": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: {
      destroys: "delete|uninstall|reset, * delete",
      changes_infrastructure: "app sync|rollback, install|bootstrap",
    },
  },
};
