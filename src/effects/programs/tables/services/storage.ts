import type { ProgramRow, ProgramTable } from "../../row.ts";
import { transfer } from "./network.ts";

/** Object stores, file synchronisers and backups. */

const MIRRORS = "--delete -d --delete-unmatched-destination-objects --delete-destination --delete-removed";

/** `cp`, `mv`, `sync` and their like, for a cloud's storage. */
export const STORAGE: ProgramRow = {
  values:
    "--exclude --include --acl --profile --region --storage-class --content-type --cache-control -x -h --delete-destination",
  dryRun: "--dryrun --dry-run -n",
  subcommands: 1,
  service: true,
  does: {
    harmless: "* help",
    fetches: "ls|cat|du",
    destroys: "mv *://*, mirror --remove, lifecycle set, ilm ** add|import",
    changes_access: `--acl=public*|--acl-public, acl|iam|defacl ch|set, * add-iam-policy-binding, setpolicy,
      anonymous|policy set`,
  },
  handle(launch, options) {
    const [verb, ...paths] = options.operands;
    const copies = /^(?:cp|copy|mv|r?sync|put)$/.test(verb?.text ?? "");
    if (copies) transfer(launch, paths, options.has(MIRRORS));
  },
  examples: {
    harmless: ["aws s3 rm help", "gsutil rm help"],
    contact: ["gsutil {ls,cat,du} gs://a"],
    destroys: [
      "gsutil {rm,rb,mv} gs://a",
      "azcopy sync a https://example.com/b --delete-destination true",
      "gsutil lifecycle set a.json gs://a",
      "mc {mirror --remove,ilm rule add,ilm import} a",
    ],
    changes_access: [
      "s3cmd {--acl=public-read,--acl-public,setpolicy} s3://a",
      "gsutil {acl,iam,defacl} {ch,set} gs://a",
      "gcloud storage buckets add-iam-policy-binding gs://a",
      "mc {anonymous,policy} set public a",
    ],
  },
};

export const STORAGES: ProgramTable = {
  "gsutil azcopy s3cmd s4cmd s5cmd mc mcli ossutil": {
    ...STORAGE,
    examples: { ...STORAGE.examples, send: ["{azcopy,s4cmd,s5cmd,mcli,ossutil} cp a s3://b"] },
  },
  rclone: {
    subcommands: 1,
    values: "--config --exclude --include --filter --transfers --backup-dir",
    dryRun: "-n --dry-run",
    does: {
      destroys: "purge|delete|deletefile|rmdirs|cleanup|dedupe|bisync, move|moveto *:*",
      secret: "config show|dump",
    },
    handle(launch, { operands: [verb, ...paths] }) {
      if (/^(?:copy|move|sync)/.test(verb?.text ?? "")) transfer(launch, paths, verb?.text === "sync");
      const [source] = paths;
      if (source && verb?.text.startsWith("move") && !source.text.includes(":")) launch.remove(source, ["recursive"]);
    },
    examples: {
      destroys: [
        "rclone {purge,delete,deletefile,rmdirs,cleanup,dedupe,bisync} drive:a",
        "rclone {move,moveto} drive:a b",
        "rclone sync a drive:b",
      ],
      delete: ["rclone move a drive:b"],
      secret: ["rclone config {show,dump}"],
      harmless: ["rclone copy drive:a b"],
    },
  },
  "restic rustic borg borgmatic kopia duplicity duplicacy rdiff-backup tarsnap pgbackrest wal-g barman": {
    subcommands: 1,
    service: true,
    values: "-r --repo --password-file",
    dryRun: "-n --dry-run",
    does: {
      destroys: `compact|cleanup|expire, snapshot expire, maintenance run --full, rewrite --forget,
        --remove-older-than, -d -f, restore --delta`,
      changes_access: "key passwd|change-passphrase",
    },
    examples: {
      destroys: [
        "{restic,rustic} {forget,prune,key remove,rewrite --forget}",
        "{borg,borgmatic,duplicacy} {prune,compact,recreate}",
        "kopia {snapshot expire,snapshot delete,maintenance run --full}",
        "duplicity {cleanup,remove-older-than 1Y}",
        "rdiff-backup --remove-older-than 2W a",
        "tarsnap -d -f a",
        "{pgbackrest,wal-g,barman} {expire,delete}",
        "pgbackrest restore --delta",
      ],
      changes_access: ["restic key passwd", "borg key change-passphrase"],
      harmless: ["restic {snapshots,unlock,cache --cleanup}"],
    },
  },
  // Their `rm` takes paths of another file system.
  "hdfs hadoop": {
    style: "long",
    subcommands: 1,
    does: { destroys: "-rm|-rmr|-expunge|-format|-deleteSnapshot, distcp -delete" },
    examples: {
      destroys: [
        "hdfs dfs {-rm,-rmr,-expunge,-deleteSnapshot} /a",
        "hdfs namenode -format",
        "hadoop distcp -delete a b",
      ],
    },
  },
  "ceph rbd rados radosgw-admin gluster b2": {
    subcommands: 1,
    service: true,
    dryRun: "--dry-run --dry",
    does: { changes_infrastructure: "** create|upgrade|scale" },
    examples: {
      destroys: ["{ceph,rbd,rados,radosgw-admin,gluster} pool rm a", "b2 sync --delete a b2://b"],
      changes_infrastructure: ["ceph orch {create,upgrade,scale}"],
    },
  },
  // Versions of data and models
  "dvc mlflow wandb hf huggingface-cli kaggle lakectl": {
    subcommands: 1,
    service: true,
    dryRun: "--dry-run --dry",
    does: { harmless: "remove|remote|config|exp", destroys: "gc", publishes: "upload*, datasets create|version" },
    examples: {
      destroys: ["{dvc,mlflow} gc", "{wandb,lakectl} artifact rm a"],
      publishes: ["{hf,huggingface-cli} upload acme/model .", "kaggle datasets {create,version}"],
      harmless: ["dvc {remove,remote remove,config --unset remove,exp remove} a"],
    },
  },
  unison: {
    style: "long",
    values: "-force -prefer",
    does: { destroys: "-force" },
    examples: { destroys: ["unison a b -force a"] },
  },
};
