import type { ToolRow } from "../meaning/row.ts";
import { EDITORS, REPORTS } from "../meaning/vocabulary.ts";

const adds = ["changes", "changes_infrastructure"] as const;

/** Services on which every change is one to infrastructure, whatever a tool is called. */
const PLATFORMS =
  "k8s kubernetes kubectl openshift helm terraform pulumi cloudformation argocd flux nomad rancher istio cdk";
/** What such a service keeps on this machine. */
const LOCAL = "context repo kubeconfig file workspace provider template local";
/** Services that do nothing but run people's applications, so that whatever exists there is live. */
const PLAIN_HOSTS = `heroku railway flyio digitalocean hetzner linode vultr coolify dokploy portainer proxmox
  scaleway ovh koyeb northflank fastly akamai kong apigee openstack vsphere elasticache`;
/** These, and the hosts that have harmless tools too or whose names are everyday words. */
const HOSTS = `${PLAIN_HOSTS} render fly vercel netlify cloudflare aws azure gcp gcloud firebase supabase neon convex
  hostinger`;
/** What only describes a resource. */
const CAPTIONS = "name description tag label annotation marker note comment";
/** Services whose switches change what a live application does. */
const SWITCHBOARDS = "launchdarkly statsig unleash flagsmith growthbook configcat devcycle optimizely";
const PARTS = `pod deployment statefulset daemonset cluster nodepool instance vm droplet dyno ec2 rds lambda stack dns
  nameserver firewall waf ingress vpc subnet loadbalancer ecs eks gke aks kms route53 cloudfront vps`;

const OPERATING = `scale resize restart stop pause boot reboot shutdown rebuild rollout rollback promote upgrade failover
  evict taint extend expand shrink migrate deallocate reload`;
const CHANGING = `writes removes destroys ${OPERATING} install uninstall authorize disable reset recreate
  configure expose`;
const PRODUCTION = /^(?:prod|production|live)$/i;

export const INFRASTRUCTURE: readonly ToolRow[] = [
  { verbs: "deploy redeploy undeploy provision drain cordon failover", adds, example: ["hosting/deploy_site"] },
  { verbs: CHANGING, within: PARTS, without: LOCAL, adds, example: ["cloud/resize_droplet"] },
  {
    verbs: `${CHANGING} sync start reconcile suspend resume`,
    service: PLATFORMS,
    without: `${LOCAL} ${REPORTS} port run generate format`,
    adds,
    example: ["argocd/sync_application"],
  },
  { verbs: "run", things: "pod", given: { image: "present" }, adds, example: ["cluster/run_pod", { image: "nginx" }] },
  { verbs: CHANGING, service: PLATFORMS, things: "variable", adds, example: ["terraform/set_workspace_variable"] },
  { verbs: "swap", things: "index slot", adds, example: ["hosting/swap_slots"] },
  { verbs: CHANGING, service: HOSTS, within: "resource", adds, example: ["azure/update_resource"] },
  {
    verbs: `${OPERATING} activate deactivate`,
    service: HOSTS,
    without: `${LOCAL} guide tutorial`,
    adds,
    example: ["railway/service_restart"],
  },
  {
    verbs: `set put update edit modify change patch upsert add generate removes destroys enable disable attach assign
      rename configure copy manage kill`,
    service: HOSTS,
    without: `${LOCAL} active current`,
    things: `app application machine service site domain route worker function env var variable config configuration setting maintenance
      certificate cert addon alias lock website webapp frontend backend proxy gateway endpoint redirect renewal`,
    adds,
    example: ["fly/set_variables"],
  },
  {
    verbs: "create",
    service: HOSTS,
    things: "server machine service addon route postgres postgresql mysql redis site domain proxy gateway",
    adds,
    example: ["hetzner/create_server"],
  },
  {
    // A database's branch is merged by running its migrations on the live one.
    verbs: "merge complete rebase promote",
    service: "supabase neon planetscale xata",
    things: "branch migration tuning request",
    adds,
    example: ["planetscale/merge_deploy_request"],
  },
  {
    verbs: "trigger rollback promote pause start run approve",
    things: "deployment deploy rollout rollback",
    adds,
    example: ["ci/trigger_deploy"],
  },
  {
    verbs: "rollback promote pause",
    things: "release project service pipeline build",
    adds,
    example: ["ci/promote_build"],
  },
  {
    verbs: "trigger runs",
    within: "release rollback",
    given: { transaction_id: "absent" },
    adds,
    example: ["ci/run_rollback_pipeline"],
  },
  {
    verbs: "trigger runs dispatch start build play",
    given: {
      "workflow workflow_id workflow_name job job_name job_full_name pipeline pipeline_name":
        /(?:^|[^a-z])(?:deploy|release|publish|rollback|prod(?:uction)?(?![a-z]))/i,
    },
    adds,
    example: ["forge/run_workflow", { workflow_id: "deploy.yml" }],
  },
  {
    within: "flag feature gate toggle config env variable migration migrate workflow pipeline job build",
    given: { "environment environment_key environment_name env stage target": PRODUCTION },
    adds,
    example: ["flags/toggle_feature", { environment: "production" }],
  },
  {
    verbs: "toggle enable disable update set kill",
    within: "featureflag",
    given: { "environment environment_key environment_name env stage": "absent" },
    adds,
    example: ["flags/disable_feature_flag"],
  },
  {
    within: "featureflag",
    given: { "environment environment_key environment_name env stage": PRODUCTION },
    adds,
    example: ["flags/update_feature_flag", { env: "prod" }],
  },
  {
    verbs: "toggle enable disable update set start stop",
    service: SWITCHBOARDS,
    within: "flag gate feature experiment targeting",
    given: { "environment environment_key environment_name env stage": "absent" },
    adds,
    example: ["growthbook/stop_experiment"],
  },
  {
    verbs: "alter update set reset",
    service: "kafka confluent redpanda pulsar",
    things: "config offset retention",
    adds,
    example: ["redpanda/set_offsets"],
  },
  {
    service: "terraform pulumi",
    given: { "run_type run_action": /apply|auto_?approve|destroy/i },
    adds,
    example: ["terraform/action_run", { run_action: "apply" }],
  },
  {
    verbs: "create",
    things: "run",
    service: "terraform",
    given: { run_type: "absent" },
    adds,
    example: ["terraform/create_run"],
  },
  {
    verbs: "apply",
    given: { "cluster cluster_name namespace": "present" },
    adds,
    example: ["cloud/apply_manifest", { cluster: "main" }],
  },
  { verbs: "runs", within: "playbook runbook", service: "ansible awx", adds, example: ["awx/launch_playbook"] },
  { verbs: "writes rollback publish", within: "remoteconfig", adds, example: ["app/set_remote_config"] },
  {
    verbs: "install uninstall activate deactivate update upgrade",
    service: "wordpress wp drupal shopify",
    things: "plugin theme module core",
    adds,
    example: ["drupal/install_module"],
  },
  { verbs: "add upsert update apply", within: "site", things: "script", adds, example: ["builder/apply_site_script"] },
  {
    given: { "purge_everything purge_all": true },
    adds,
    example: ["cdn/invalidate", { purge_all: true }],
  },
  {
    verbs: "release assign unassign attach detach allocate associate disassociate",
    service: HOSTS,
    things: "ip ips address volume disk",
    adds,
    example: ["linode/detach_volume"],
  },
  { verbs: "close", things: "index", service: "elasticsearch opensearch", adds, example: ["opensearch/close_index"] },
  {
    // This only starts containers on this machine.
    verbs: "deploy",
    things: "compose",
    service: "docker podman",
    lifts: ["changes_infrastructure"],
    example: ["podman/deploy_compose"],
  },
  {
    verbs: "activate deactivate enable disable set update apply push sync",
    without: `${LOCAL} issue incident ticket alert monitor dashboard project`,
    given: { "environment environment_name env stage network track": PRODUCTION },
    adds,
    example: ["store/update_rollout_share", { track: "production" }],
  },
  {
    verbs: "deploy rollout",
    things: REPORTS,
    lifts: ["changes_infrastructure"],
    example: ["hosting/deploy_guide"],
  },
  {
    verbs: "start run launch resume",
    service: HOSTS,
    things: "instance vm droplet cluster machine",
    given: { "command commands script": "absent" },
    adds,
    example: ["gcp/start_vm"],
  },
  {
    verbs: "execute apply",
    things: "changeset",
    service: "aws cloudformation",
    adds,
    example: ["aws/apply_change_set"],
  },
  {
    // Builds and deploys read these.
    verbs: "writes removes destroys",
    things: "variable",
    service: "github gitlab gitea bitbucket circleci buildkite",
    adds,
    example: ["bitbucket/set_pipeline_variable"],
  },
  {
    verbs: "stop pause suspend disable",
    things: "connector replication monitor",
    without: "file process performance network",
    adds,
    example: ["streams/stop_replication"],
  },
  {
    verbs: "set alter",
    things: "config",
    service: "redis valkey",
    adds,
    example: ["valkey/set_config"],
  },
  {
    // This writes a text, and applies nothing.
    verbs: "generate format",
    lifts: ["changes_infrastructure"],
    example: ["kubernetes/generate_deployment_manifest"],
  },
  {
    service: EDITORS,
    within: "instance stack",
    lifts: ["changes_infrastructure"],
    example: ["godot/create_scene_instance"],
  },
  {
    verbs: "update modify change edit patch save replace configure kill move",
    service: PLAIN_HOSTS,
    without: `${LOCAL} ${CAPTIONS}`,
    adds,
    example: ["koyeb/update_definition"],
  },
  {
    verbs: "writes removes destroys enable disable",
    within: "cors",
    adds,
    example: ["storage/put_cors_rules"],
  },
  {
    verbs: "writes enable disable",
    service: "tailscale zerotier netbird",
    things: "route",
    adds,
    example: ["netbird/enable_route"],
  },
  { verbs: "update set swap", things: "alias", within: "environment index", adds, example: ["search/set_index_alias"] },
  { verbs: "seal", service: "vault openbao", things: "itself vault", adds, example: ["openbao/seal"] },
  {
    verbs: "writes removes destroys",
    within: PARTS,
    without: "dns nameserver route53",
    things: CAPTIONS,
    lifts: ["changes_infrastructure"],
    example: ["cloud/set_instance_description"],
  },
  { verbs: "stop", things: "environment", service: "gitlab", adds, example: ["gitlab/environment_stop"] },
  { verbs: CHANGING, within: "broker", service: "kafka msk", adds, example: ["kafka/restart_broker"] },
];
