import { fillGaps, hasGaps } from "../../../gaps.ts";
import { isCredentialPath, isGuardPath, isVitalFolder } from "../../../sensitive-paths.ts";
import type { Trait } from "../../../traits.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { PICKED, type ShellValue, withText } from "../../value.ts";

const EXEC_VALUES = "-e -u -w --env --env-file --user --workdir --index";
const KUBE_VALUES = "-n -c -l -f -o -p --namespace --context --kubeconfig --container --selector --output --filename";

/** Runs the operands after the first in the container that the first names. */
function runInside(launch: Launch, options: Options, traits: readonly Trait[] = []): void {
  const [container, ...command] = options.operands;
  const entry = options.all("--entrypoint");
  const folder = options.value("-w --workdir")?.text;
  const cwd = folder?.startsWith("/") && !hasGaps(folder) ? folder : null;
  if (container) launch.exec([...entry, ...command], { remote: fillGaps(container.text, "…"), cwd, traits });
}

function run(launch: Launch, options: Options): void {
  const { place } = launch.world;
  const mounted = [
    ...options.all("-v --volume").map((mount) => withText(mount, mount.text.split(/:(?!\\)/)[0] ?? "")),
    ...options.all("--mount").map((mount) => withText(mount, /(?:source|src)=([^,]*)/.exec(mount.text)?.[1] ?? "")),
  ];
  for (const folder of mounted.filter(({ text }) => /^[/~.]/.test(text))) {
    const path = launch.path(folder);
    // Whoever reaches the engine's socket or the host's root is the host's administrator.
    if (isVitalFolder(path.absolute ?? "", place) || folder.text.endsWith("docker.sock")) launch.mark("changes_system");
    else if (isCredentialPath(path, place) || isGuardPath(path, place, false)) launch.read(folder, ["recursive"]);
  }
  // A service of Compose may have volumes that the command does not show.
  const keepsNothing =
    mounted.length === 0 && !options.has("--volumes-from --device") && !launch.program?.includes("compose");
  runInside(launch, options, keepsNothing ? ["disposable"] : []);
  if (options.has("-d --detach") || launch.program?.endsWith("create")) launch.output = PICKED;
}

/** Copies between this machine and a container. */
function copy(launch: Launch, { operands: [source, target] }: Options): void {
  const isInside = ({ text }: ShellValue): boolean => /^[^/:]{2,}(?:\/[^/:]+)?:/.test(text);
  if (source && !isInside(source)) launch.read(source, ["recursive"]);
  if (target && !isInside(target)) launch.write(target);
}

/** Picking containers by their name, image or port is as narrow as naming them. */
function list(launch: Launch, options: Options): void {
  const picks = ({ text }: ShellValue): boolean => /^(?:name|ancestor|publish)=\^?[\w./:-]{3,}\$?$/.test(text);
  const filters = options.all("-f --filter");
  if (filters.length > 0 && filters.every(picks)) launch.output = PICKED;
}

const EXEC: ProgramRow = {
  leading: true,
  values: EXEC_VALUES,
  handle: (launch, options) => runInside(launch, options),
};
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
  handle(launch, { operands }) {
    if (operands.some(({ text, processes }) => hasGaps(text) && processes !== "picked"))
      launch.mark(launch.program?.match(/(?:stop|kill)$/) ? "stops_process" : "destroys");
  },
};
const COMPOSE: ProgramRow = {
  values: "-f -p --file --project-name --profile --env-file",
  subcommands: 1,
  dryRun: "--dry-run",
  does: { destroys: "down|rm -v|--volumes", publishes: "push" },
  commands: { exec: EXEC, run: RUN },
};
const LOGIN: ProgramRow = {
  values: "-u -p --username --password",
  handle: (launch, { operands: [registry = { text: "docker.io" }] }) => void launch.contact(registry),
};
const CONTAINER_COMMANDS: ProgramTable = {
  exec: EXEC,
  "run create": RUN,
  "rm rmi stop kill": REMOVE,
  cp: { handle: copy },
  ps: { values: "-f --filter --format", handle: list },
};

export const CONTAINERS: ProgramTable = {
  "docker podman nerdctl": {
    values: "-H -c -t --host --context --tag --filter --format",
    subcommands: 1,
    does: {
      fetches: "pull",
      destroys: `volume rm|remove|prune, system prune|reset, image prune -a|--all, stack|service|secret rm|remove,
        swarm leave, machine rm|reset`,
      changes_infrastructure:
        "stack deploy, service create|update|scale|rollback, node rm|demote, swarm init --force-new-cluster",
      publishes: "push, image|manifest push, build|buildx --push",
    },
    commands: {
      ...CONTAINER_COMMANDS,
      login: LOGIN,
      compose: COMPOSE,
      container: { subcommands: 1, does: { destroys: "prune" }, commands: CONTAINER_COMMANDS },
    },
    examples: {
      contact: ["{docker,nerdctl} {pull,login} a"],
      destroys: [
        "docker volume {rm,remove,prune}",
        "podman {system prune,system reset,machine rm,machine reset}",
        "docker container prune",
        "docker image prune {-a,--all}",
        "docker {stack,service,secret} {rm,remove} a",
        "docker swarm leave",
        "docker {rm,rmi} {-v,--volumes} a",
        "docker compose {down,rm} {-v,--volumes}",
        "docker exec db dropdb a",
      ],
      changes_infrastructure: [
        "docker service {create,update,scale,rollback} web",
        "docker {stack deploy,node rm,node demote,swarm init --force-new-cluster}",
      ],
      stops_process: ["docker {stop,kill} $(docker ps -q)"],
      publishes: ["docker {push,image push,manifest push,compose push} a", "docker {build,buildx} --push ."],
      changes_system: ["docker {run,create} {--privileged,--pid=host,--cap-add=ALL,--cap-add=SYS_ADMIN} a"],
      write: ["docker cp web:/a b"],
      harmless: ["docker rm -f $(docker ps -aq --filter name=shop-test)"],
    },
  },
  "docker-compose podman-compose": {
    ...COMPOSE,
    examples: {
      destroys: ["{docker-compose,podman-compose} {down,rm} {-v,--volumes}", "docker-compose exec db dropdb a"],
      publishes: ["docker-compose push"],
      changes_system: ["docker-compose run {--privileged,--pid=host,--cap-add=ALL,--cap-add=SYS_ADMIN} a"],
    },
  },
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
      "exec rsh": { values: KUBE_VALUES, handle: (launch, options) => runInside(launch, options) },
      cp: { values: KUBE_VALUES, handle: copy },
    },
    examples: {
      destroys: ["{kubectl,oc,k} {delete,replace --force,apply --prune} a", "oc {exec,rsh} db -- dropdb a"],
      changes_infrastructure: [
        "kubectl {apply,create,replace,patch,edit,scale,drain,cordon,taint,set,expose,autoscale}",
        "kubectl rollout {restart,undo,pause}",
      ],
      changes_access: ["kubectl create {clusterrolebinding,rolebinding,token}", "kubectl certificate approve a"],
      secret: [
        "kubectl get {secret,secrets,secret/a} -o {yaml,json,go-template}",
        "kubectl get secret --output {yaml,json}",
        "kubectl config view --raw",
      ],
      write: ["kubectl cp web:/a b"],
      harmless: ['eval "$(kubectl completion bash)"'],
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
    commands: { registry: { subcommands: 1, commands: { login: LOGIN } } },
    examples: {
      destroys: ["helm {uninstall,delete,del,un} a", "helmfile destroy"],
      changes_infrastructure: ["helm {install,upgrade,rollback} a", "helmfile {apply,sync}"],
      publishes: ["helm push a.tgz"],
      harmless: ['eval "$(helm completion bash)"', "helm registry login ghcr.io --password-stdin"],
    },
  },
  "microk8s k3s k0s rke2": {
    subcommands: 1,
    does: { destroys: "reset, server --cluster-reset" },
    commands: { kubectl: { handle: (launch, _, args) => launch.exec([{ text: "kubectl" }, ...args]) } },
    examples: { destroys: ["{microk8s,k0s} reset", "rke2 server --cluster-reset", "k3s kubectl delete ns shop"] },
  },
  "k3s-uninstall.sh k3s-agent-uninstall.sh rke2-uninstall.sh": {
    does: { destroys: "**" },
    examples: { destroys: ["{k3s,k3s-agent,rke2}-uninstall.sh"] },
  },
  "argocd flux kubeadm istioctl velero talosctl": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: {
      destroys: "delete|uninstall|reset, * delete",
      changes_infrastructure: "app sync|rollback, install|bootstrap, restore create",
    },
    examples: {
      destroys: ["{flux,istioctl} {delete,uninstall}", "{kubeadm,talosctl} reset", "velero backup delete a"],
      changes_infrastructure: ["argocd app {sync,rollback} a", "flux {install,bootstrap}", "velero restore create"],
    },
  },
};
