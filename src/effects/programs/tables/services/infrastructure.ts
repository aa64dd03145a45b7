import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import { joined } from "../../value.ts";

const ON_OTHER_HOSTS = { remote: "other hosts", cwd: null };

function ansible(launch: Launch, options: Options): void {
  const module = options.value("-m --module-name")?.text.replace("ansible.builtin.", "") ?? "command";
  const args = options.value("-a --args");
  const remote = options.operands[0]?.text ?? ON_OTHER_HOSTS.remote;
  if (/^(?:command|shell|raw)$/.test(module)) {
    if (args) launch.interpret("shell", args, { remote, cwd: null });
  } else if (!/^(?:ping|setup|debug|stat|gather_facts)$/.test(module)) launch.mark("changes_infrastructure");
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
    service: true,
    dryRun: "--dry-run --no-execute-changeset",
    does: { harmless: "local|plugin", changes_infrastructure: "bootstrap|rollback|sync" },
    examples: {
      destroys: [
        "{cdk,cdktf} destroy",
        "{sam,skaffold} delete",
        "{serverless,sls,sst} remove",
        "copilot app delete",
        "kamal app remove",
        "sst shell -- dropdb shop",
        "kamal app exec 'dropdb shop'",
      ],
      harmless: ["cdk context --reset data", "sam local invoke DeleteUser", "serverless plugin remove data"],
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
      changes_infrastructure: "stop|run|leave, job stop|run, node drain",
    },
    examples: {
      destroys: ["consul {kv delete,snapshot restore} a", "etcdctl {del,member remove} a"],
      changes_infrastructure: ["nomad {stop,run,leave,job stop,job run,node drain}"],
    },
  },
  "salt salt-ssh salt-call": {
    values: "-G -E -L -C",
    does: {
      harmless: "** test=true",
      changes_infrastructure: "** state.*apply|state.highstate|state.sls|pkg.remove|file.remove",
    },
    handle(launch, { operands }) {
      const command = operands[operands.findIndex(({ text }) => /^cmd\.(?:run|shell)/.test(text)) + 1];
      if (command && command !== operands[0]) launch.interpret("shell", command, ON_OTHER_HOSTS);
    },
    examples: {
      changes_infrastructure: ["{salt,salt-ssh} web1 {state.apply,state.highstate,state.sls,pkg.remove,file.remove}"],
      delete: ["salt-call cmd.run 'rm /a'"],
      harmless: ["salt web1 state.apply test=True"],
    },
  },
  "pssh parallel-ssh pdsh clush dsh": {
    leading: true,
    values: "-h -H -l -p -t -w -g -o -x",
    handle: (launch, { operands }) => launch.interpret("shell", joined(operands, " "), ON_OTHER_HOSTS),
    examples: { delete: ["{pssh,parallel-ssh,pdsh,clush,dsh} -w web1 'rm /a'"] },
  },
  "puppet colmena pyinfra": {
    subcommands: 1,
    dryRun: "--noop --dry",
    does: { changes_infrastructure: "apply|agent, * *.py" },
    examples: { changes_infrastructure: ["{puppet,colmena} apply", "puppet agent -t", "pyinfra hosts site.py"] },
  },
  "ipmitool racadm": {
    does: { changes_infrastructure: "** power off|cycle|reset|soft, serveraction powerdown|powercycle|hardreset" },
    examples: {
      changes_infrastructure: [
        "ipmitool chassis power {off,cycle,reset,soft}",
        "racadm serveraction {powerdown,powercycle,hardreset}",
      ],
    },
  },
};
