import { wordSet } from "../../word-list.ts";

/** The words that most command lines and task names share, by what they say about a call. */

/** These destroy, whatever their object. */
export const DESTROYING = wordSet(`delete destroy purge drop wipe terminate truncate erase nuke obliterate expunge
  teardown decommission deprovision unpublish deleteall dropall flushall flushdb dropdb resetdb`);
/** These are as often said of a setting or a dependency, so it takes a lasting object or a confirmation as well. */
export const REMOVING = wordSet("rm remove del rb reset clear flush prune empty forget recreate fresh");
/** These put other data in place of what is there, if an option lets them. */
export const REPLACING = wordSet("import restore load reinstall reinit revert");
/** These take back migrations. All of them together drop every table. */
export const ROLLING_BACK = wordSet("down downgrade rollback revert undo backwards");
export const REVOKING = wordSet("revoke rotate regenerate");
/** These change a running application when they are said of a feature flag. */
export const SWITCHING_OFF = wordSet("archive disable kill toggle");
export const DEPLOYING = wordSet("deploy undeploy redeploy");
/** These deploy when the command names production. */
export const SHIPPING = wordSet("push publish apply release promote upload up update sync");

/** What holds an application's data. */
export const DATA = wordSet(`db dbs database databases table tables schema schemas volume volumes bucket buckets prod
  production infra cluster stack migrate migration migrations`);
/** What else holds data, but is named as often for other reasons. */
export const RECORDS = wordSet("data index indexes indices collection collections queue queues users backups");
/** What else cannot be made again by running a command. */
export const LASTING = wordSet(`topic topics stream
  streams snapshot snapshots backup repo repos repository project projects app apps site sites instance
  instances server servers vm vms machine machines namespace namespaces user account accounts key keys secret
  secrets disk disks zone zones record records tenant tenants org organization deployment deployments dataset datasets
  storage pool clusters stacks documents object objects token tokens domain domains factory everything artifact artifacts pipeline pipelines
  flag flags mailbox messages certificate certificates`);
/** Things that are harmless to delete, because they are rebuilt automatically or quickly restored. */
export const SLIGHT = wordSet(`cache caches tmp temp alias aliases context contexts plugin plugins extension extensions
  comment comments label labels reaction assignee reviewer watcher completion completions css assets session sessions kernelspec`);

/** After one of these, a word such as `delete` is a name or a topic. */
export const LOOKING = wordSet(`help man list ls get show describe inspect explain search find grep status diff plan
  preview select count logs`);
/** Those of them that nobody would take for the name of a service or an environment. */
export const LISTING = wordSet("help list ls get show describe status logs");
export const MAKING = wordSet("add create new generate gen make scaffold set install");
/** The same, but not in a service's client, where `build` or `test` may be the thing that is deleted. */
export const WORKING =
  wordSet(`test tests nextest e2e spec check lint format fmt build compile docs doc open edit view checkout
  switch commit say ask chat bench mock example`);
