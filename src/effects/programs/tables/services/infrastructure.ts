import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";

function ansible(call: Launch, options: Options): void {
  const module = options.value("-m --module-name")?.text.replace("ansible.builtin.", "") ?? "command";
  const args = options.value("-a --args");
  const remote = options.operands[0]?.text ?? "other hosts";
  if (/^(?:command|shell|raw)$/.test(module)) {
    if (args) call.interpret("shell", args, { remote, cwd: null });
  } else if (!/^(?:ping|setup|debug|stat|gather_facts)$/.test(module)) call.mark("changes_infrastructure");
}

export const INFRASTRUCTURE: ProgramTable = {
  "terraform tofu terragrunt": {
    style: "long",
    values: "-var -var-file -target",
    subcommands: 1,
    does: {
      destroys: "destroy, apply -destroy, run-all|run destroy, state rm, workspace delete",
      changes_infrastructure: "apply|import|taint|force-unlock, run-all|run apply, state mv|push|replace-provider",
    },
    examples: {
      destroys: [
        "{terraform,tofu} {destroy,apply -destroy,state rm,workspace delete}",
        "terragrunt {run-all,run} destroy",
      ],
      changes_infrastructure: [
        "terraform {apply,import,taint,force-unlock}",
        "terraform state {mv,push,replace-provider}",
        "terragrunt {run-all,run} apply",
      ],
      harmless: ["terraform plan -destroy", "terraform destroy -help"],
    },
  },
  pulumi: {
    values: "-s -C --stack --cwd",
    subcommands: 1,
    dryRun: "--preview-only",
    does: {
      destroys: "destroy|down, stack rm, state delete",
      changes_infrastructure: "up|update",
      secret: "--show-secrets",
    },
    examples: {
      destroys: ["pulumi {destroy,down,stack rm,state delete}"],
      changes_infrastructure: ["pulumi {up,update}"],
      secret: ["pulumi config --show-secrets"],
    },
  },
  "cdk cdktf sam serverless sls sst copilot kamal skaffold": {
    subcommands: 1,
    dryRun: "--dry-run --no-execute-changeset",
    does: {
      destroys: "destroy|delete|remove, * delete|remove",
      changes_infrastructure: "deploy|bootstrap|rollback|sync",
    },
    examples: {
      destroys: [
        "{cdk,cdktf} destroy",
        "{sam,skaffold} delete",
        "{serverless,sls,sst} remove",
        "copilot app delete",
        "kamal app remove",
      ],
      changes_infrastructure: ["cdk {deploy,bootstrap,rollback,sync}"],
    },
  },
  "ansible-playbook": {
    dryRun: "-C --check --syntax-check --list-tasks --list-hosts --list-tags",
    does: { changes_infrastructure: "**" },
    examples: { changes_infrastructure: ["ansible-playbook site.yml"] },
  },
  ansible: {
    values: "-m -a -i -u -e -l --module-name --args",
    dryRun: "-C --check --list-hosts",
    handle: ansible,
    examples: { changes_infrastructure: ["ansible all -m apt -a name=jq"], harmless: ["ansible all -m ping"] },
  },
  "nomad consul etcdctl": {
    subcommands: 1,
    service: true,
    does: {
      destroys: "snapshot restore",
      changes_infrastructure: "stop|run|leave, job stop|run, node drain",
    },
    examples: {
      destroys: ["consul {kv delete,snapshot restore} a", "etcdctl {del,member remove} a"],
      changes_infrastructure: ["nomad {stop,run,leave,job stop,job run,node drain}"],
    },
  },
};
