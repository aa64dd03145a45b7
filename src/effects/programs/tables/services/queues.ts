import type { ProgramTable } from "../../row.ts";

/** Kafka's tools end in `.sh` in some distributions. */
const withScripts = (names: string): string => names.replace(/\S+/g, "$& $&.sh");

export const QUEUES: ProgramTable = {
  [withScripts("kafka-topics kafka-consumer-groups kafka-configs kafka-reassign-partitions")]: {
    dryRun: "--dry-run",
    does: {
      destroys: "--delete|--delete-offsets, --reset-offsets --execute",
      changes_infrastructure: "--alter|--execute",
    },
    examples: {
      destroys: [
        "kafka-topics{,.sh} --delete",
        "kafka-consumer-groups{,.sh} {--delete-offsets,--reset-offsets --execute}",
      ],
      changes_infrastructure: ["kafka-configs{,.sh} --alter", "kafka-reassign-partitions{,.sh} --execute"],
      harmless: ["kafka-consumer-groups --reset-offsets"],
    },
  },
  [withScripts("kafka-delete-records kafka-streams-application-reset")]: {
    dryRun: "--dry-run",
    does: { destroys: "**" },
    examples: { destroys: ["{kafka-delete-records,kafka-streams-application-reset}{,.sh} --bootstrap-server a"] },
  },
  [withScripts("kafka-acls")]: {
    does: { changes_access: "--add|--remove" },
    examples: { changes_access: ["kafka-acls{,.sh} {--add,--remove}"] },
  },
  "rabbitmqctl rabbitmqadmin": {
    subcommands: 1,
    service: true,
    does: { stops_process: "stop|stop_app|shutdown", changes_access: "add_user|set_permissions|change_password" },
    examples: {
      destroys: [
        "rabbitmqctl {reset,force_reset,purge_queue,forget_cluster_node}",
        "rabbitmqadmin delete queue name=a",
      ],
      stops_process: ["rabbitmqctl {stop,stop_app,shutdown}"],
      changes_access: ["rabbitmqctl {add_user,set_permissions,change_password} a"],
    },
  },
  nats: {
    subcommands: 1,
    service: true,
    does: { harmless: "pub|publish|sub|request", destroys: "* rmm", changes_infrastructure: "** create|upgrade|scale" },
    examples: {
      destroys: ["nats stream {rm,purge,rmm} a"],
      changes_infrastructure: ["nats stream {create,upgrade,scale} a"],
      harmless: ["nats {pub,publish,sub,request} orders.delete"],
    },
  },
  "celery rq rpk kaf kafkactl confluent pulsar-admin temporal airflow": {
    subcommands: 1,
    service: true,
    values: "-A --app",
    dryRun: "--dry-run",
    does: { destroys: "topic trim-prefix" },
    examples: {
      destroys: [
        "celery -A shop purge",
        "rq empty a",
        "{kaf,kafkactl,confluent,pulsar-admin,temporal} topic delete a",
        "rpk topic trim-prefix a",
        "airflow db {reset,clean}",
      ],
    },
  },
  postsuper: { does: { destroys: "-d" }, examples: { destroys: ["postsuper -d ALL"] } },
};
