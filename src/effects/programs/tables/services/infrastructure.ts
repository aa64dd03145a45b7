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
  },
  "cdk cdktf sam serverless sls sst copilot kamal skaffold": {
    subcommands: 1,
    dryRun: "--dry-run --no-execute-changeset",
    does: { destroys: "destroy|delete|remove", changes_infrastructure: "deploy|bootstrap|rollback|sync" },
  },
  "ansible-playbook": {
    dryRun: "-C --check --syntax-check --list-tasks --list-hosts --list-tags",
    does: { changes_infrastructure: "**" },
  },
  ansible: { values: "-m -a -i -u -e -l --module-name --args", dryRun: "-C --check --list-hosts", handle: ansible },
  "nomad consul etcdctl": {
    subcommands: 1,
    does: {
      destroys: "del|purge, kv delete, member remove",
      changes_infrastructure: "stop|run|leave, job stop|run, node drain",
    },
  },
  "kafka-topics kafka-topics.sh kafka-consumer-groups kafka-consumer-groups.sh": {
    dryRun: "--dry-run",
    does: { destroys: "--delete, --reset-offsets --execute" },
  },
  "rabbitmqctl rabbitmqadmin celery": { subcommands: 1, does: { destroys: "reset|force_reset|purge*|delete*" } },
  "restic borg": { subcommands: 1, dryRun: "-n --dry-run", does: { destroys: "forget|prune|delete" } },
};
