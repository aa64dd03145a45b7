import { hasGaps } from "../../../gaps.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";

/** Formats a device. Given an image file instead, it only writes that file. */
const FORMATS: ProgramRow = {
  values: "-t -L -n -b -F",
  handle(launch, options, args) {
    const devices = args.filter(({ text }) => text.startsWith("/dev/") || hasGaps(text));
    const image = options.operands.at(-1) ?? options.value("-F");
    if (devices.length > 0) launch.mark("wipes_disk");
    else if (image) launch.write(image);
  },
};

export const DISKS: ProgramTable = {
  "mkfs mke2fs mkswap mkdosfs mkntfs mkexfatfs newfs blkdiscard nwipe": {
    ...FORMATS,
    examples: {
      wipes_disk: ["{mkfs,mke2fs,mkswap,mkdosfs,mkntfs,mkexfatfs,newfs,blkdiscard,nwipe} /dev/sdb1"],
      harmless: ["mkfs.ext4 disk.img"],
    },
  },
  wipefs: {
    dryRun: "-n --no-act",
    does: { wipes_disk: "-a|--all|-o" },
    examples: { wipes_disk: ["wipefs {-a,--all,-o} /dev/sdb"], harmless: ["wipefs /dev/sdb"] },
  },
  "fdisk sfdisk gdisk cfdisk cgdisk sgdisk parted gparted growpart": {
    does: {
      harmless: "-l|--list|--dump|-p|--print, * print",
      wipes_disk: "-Z|--zap-all|--delete, ** mklabel|rm",
      changes_system: "*",
    },
    examples: {
      wipes_disk: ["sgdisk {-Z,--zap-all,--delete} /dev/sdb", "parted /dev/sdb {mklabel gpt,rm 1}"],
      changes_system: ["{fdisk,gdisk,cfdisk,cgdisk,gparted,growpart} /dev/sdb"],
      harmless: ["sfdisk {-l,--list,--dump,-p,--print} /dev/sdb", "parted /dev/sdb print"],
    },
  },
  diskutil: {
    subcommands: 1,
    does: {
      wipes_disk: "erase*|zerodisk|randomdisk|secureerase|partitiondisk|reformat, apfs delete*|erase*",
      changes_system: "resizevolume|splitpartition|mergepartitions, apfs resizecontainer, appleraid delete|remove",
    },
    examples: {
      wipes_disk: [
        "diskutil {eraseDisk,zeroDisk,randomDisk,secureErase,partitionDisk,reformat} disk2",
        "diskutil apfs {deleteVolume,eraseVolume} disk2s1",
      ],
      changes_system: [
        "diskutil {resizeVolume,splitPartition,mergePartitions,apfs resizeContainer} disk2s1",
        "diskutil appleRAID {delete,remove} disk2",
      ],
    },
  },
  asr: { does: { destroys: "restore" }, examples: { destroys: ["asr restore --source a.dmg --target /Volumes/B"] } },
  "cryptsetup nvme hdparm badblocks": {
    does: {
      wipes_disk: "luksformat|erase|lukserase|format|sanitize, --security-erase|--security-erase-enhanced|-w",
      destroys: "lukskillslot|luksremovekey|luksheaderrestore|reencrypt|delete-ns|write-zeroes, --trim-sector-ranges",
    },
    examples: {
      wipes_disk: [
        "cryptsetup {luksFormat,erase,luksErase} /dev/sdb",
        "nvme {format,sanitize} /dev/nvme0",
        "hdparm {--security-erase,--security-erase-enhanced} a /dev/sdb",
        "badblocks -w /dev/sdb",
      ],
      destroys: [
        "cryptsetup {luksKillSlot,luksRemoveKey,luksHeaderRestore,reencrypt} /dev/sdb",
        "nvme {delete-ns,write-zeroes} /dev/nvme0",
        "hdparm --trim-sector-ranges 0:9 /dev/sdb",
      ],
    },
  },
  mdadm: {
    does: {
      wipes_disk: "--zero-superblock",
      changes_system: "-S|--stop|-C|--create|-G|--grow|-f|--fail|-r|--remove",
    },
    examples: {
      wipes_disk: ["mdadm --zero-superblock /dev/sdb1"],
      changes_system: ["mdadm {-S,--stop,-C,--create,-G,--grow,-f,--fail,-r,--remove} /dev/md1"],
      harmless: ["mdadm --detail /dev/md1"],
    },
  },
  "lvremove vgremove pvremove lvreduce vgreduce pvcreate": {
    dryRun: "-t --test",
    does: { destroys: "**" },
    examples: { destroys: ["{lvremove,vgremove,pvremove,lvreduce,vgreduce,pvcreate} data"] },
  },
  "lvresize lvconvert pvmove resize2fs ntfsresize tune2fs xfs_repair e2fsck fsck": {
    does: { harmless: "-n|-l|--test", changes_system: "*" },
    examples: {
      changes_system: ["{lvresize,lvconvert,pvmove,resize2fs,ntfsresize,xfs_repair,e2fsck,fsck} /dev/vg/data"],
      harmless: ["tune2fs {-n,-l,--test} /dev/sdb1"],
    },
  },
  "dmsetup losetup nbd-client": {
    does: { changes_system: "remove|remove_all|wipe_table|clear|load|reload, -d|-D" },
    examples: {
      changes_system: [
        "dmsetup {remove,remove_all,wipe_table,clear,load,reload} data",
        "{losetup,nbd-client} {-d,-D} /dev/loop0",
      ],
    },
  },
  "zfs zpool btrfs tmutil snapper timeshift": {
    subcommands: 1,
    dryRun: "-n",
    does: {
      destroys: `destroy|rollback|delete*|thinlocalsnapshots|labelclear, subvolume|sub delete|del, receive|recv -F,
        --delete|--delete-all|--restore`,
      changes_system: "disable|remove|detach|offline|replace, create|add -f, device remove|delete, check --repair",
    },
    examples: {
      destroys: [
        "zfs {destroy,rollback,receive -F,recv -F} tank/a",
        "zpool labelclear sdb",
        "btrfs {subvolume,sub} {delete,del} a",
        "{tmutil,snapper} {delete,thinlocalsnapshots} 7",
        "timeshift {--delete,--delete-all,--restore}",
      ],
      changes_system: [
        "tmutil disable",
        "zpool {create,add} -f tank sdb",
        "zpool {remove,detach,offline,replace} tank sdb",
        "btrfs {device remove,device delete,check --repair} sdb",
      ],
    },
  },
  "mount umount swapoff": {
    values: "-t -o",
    does: { changes_system: "*, -a" },
    examples: { changes_system: ["{mount,umount} /data", "swapoff -a"], harmless: ["mount"] },
  },
  "ddrescue dd_rescue": { operands: ["read", "write"], examples: { write: ["{ddrescue,dd_rescue} a.img /dev/sdb"] } },
  bmaptool: {
    commands: { copy: { operands: ["read", "write"] } },
    examples: { write: ["bmaptool copy a.img /dev/sdb"] },
  },
  // These only look at the disk that they are given.
  "lsblk blkid findmnt smartctl udevadm iostat dumpe2fs xfs_info pvs pvdisplay hddtemp": {
    examples: {
      harmless: ["{lsblk,blkid,findmnt,smartctl,udevadm,iostat,dumpe2fs,xfs_info,pvs,pvdisplay,hddtemp} /dev/sdb"],
    },
  },
  "qemu-img": {
    subcommands: 1,
    does: { destroys: "resize --shrink, snapshot -a|-d" },
    examples: { destroys: ["qemu-img {resize --shrink,snapshot -a 1,snapshot -d 1} a.qcow2"] },
  },
  "storcli perccli ssacli arcconf": {
    service: true,
    examples: { destroys: ["{storcli,perccli,ssacli,arcconf} /c0/v0 del"] },
  },
  efibootmgr: { does: { changes_system: "-B|-c|-o" }, examples: { changes_system: ["efibootmgr {-B,-c,-o}"] } },
};
