import { hasGaps } from "../../../gaps.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";

const ALWAYS = "**";

/** Formats a device. Given an image file instead, it only writes that file. */
const FORMATS: ProgramRow = {
  values: "-t -L -n -b -F",
  handle(call, options, args) {
    const devices = args.filter(({ text }) => text.startsWith("/dev/") || hasGaps(text));
    const image = options.operands.at(-1) ?? options.value("-F");
    if (devices.length > 0) call.mark("wipes_disk");
    else if (image) call.write(image);
  },
};

export const SYSTEM: ProgramTable = {
  "mkfs mke2fs mkswap mkdosfs mkntfs newfs blkdiscard": FORMATS,
  wipefs: { dryRun: "-n --no-act", does: { wipes_disk: "-a|--all|-o" } },
  "fdisk sfdisk gdisk cfdisk sgdisk parted": {
    does: {
      harmless: "-l|--list|--dump|-p|--print, * print",
      wipes_disk: "-Z|--zap-all|--delete, ** mklabel|rm",
      changes_system: "*",
    },
  },
  diskutil: {
    subcommands: 1,
    does: { wipes_disk: "erase*|zerodisk|randomdisk|secureerase|partitiondisk|reformat, apfs delete*|erase*" },
  },
  "cryptsetup nvme hdparm mdadm badblocks": {
    does: { wipes_disk: "luksformat|erase|lukserase|format|sanitize, --security-erase|--zero-superblock|-w" },
  },
  "lvremove vgremove pvremove lvreduce": { dryRun: "-t --test", does: { destroys: ALWAYS } },
  "zfs zpool btrfs tmutil": {
    subcommands: 1,
    dryRun: "-n",
    does: { destroys: "destroy|rollback|delete*, subvolume delete", changes_system: "disable" },
  },
  "mount umount swapoff": { values: "-t -o", does: { changes_system: "*, -a" } },
  "shutdown reboot halt poweroff": { values: "-h", dryRun: "-c -k /a", does: { changes_system: ALWAYS } },
  "init telinit": { does: { changes_system: "0|1|6" } },
  "useradd userdel usermod adduser deluser groupadd groupdel groupmod gpasswd chpasswd chsh chage visudo vipw setcap": {
    does: { harmless: "-l !-s|-d|-m, -c !-m|-s|-G|-g", changes_access: ALWAYS },
  },
  passwd: { dryRun: "-S --status", does: { changes_access: ALWAYS } },
  "dscl dseditgroup sysadminctl": {
    style: "long",
    does: { changes_access: "-create|-delete|-append|-passwd|-a|-d|-addUser|-deleteUser|-resetPasswordFor" },
  },
  getent: {
    handle(call, { operands: [database] }) {
      if (database?.text.endsWith("shadow")) call.read({ text: `/etc/${database.text}` });
    },
  },
  "iptables ip6tables": {
    values: "-t",
    does: { changes_system: "-A|-D|-I|-R|-F|-X|-P|--flush|--append|--policy|--delete" },
  },
  "iptables-restore setenforce insmod rmmod modprobe grub-install aa-disable aa-teardown update-ca-certificates": {
    dryRun: "-n --dry-run",
    does: { changes_system: ALWAYS },
  },
  "ufw nft": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: { changes_system: "disable|enable|reset|allow|deny|default|delete|flush|add|insert" },
  },
  "firewall-cmd": {
    does: { changes_system: "--add-port|--add-service|--remove-port|--remove-service|--set-default-zone|--panic-on" },
  },
  pfctl: { does: { changes_system: "-d|-e|-f|-F" } },
  "ip route nmcli": { does: { changes_system: "add|del|delete|flush, * add|del|delete|flush|set|replace|down|off" } },
  ifconfig: { does: { changes_system: "* down" } },
  ifdown: { does: { changes_system: ALWAYS } },
  sysctl: {
    does: { changes_system: "-w|-p|--write|--system, ** *=*" },
  },
  "hostnamectl timedatectl localectl": { subcommands: 1, does: { changes_system: "set-*" } },
  "update-alternatives": { does: { changes_system: "--set|--install|--remove|--remove-all" } },
  auditctl: { does: { changes_system: "-D|-e" } },
  journalctl: { does: { destroys: "--vacuum-time|--vacuum-size|--vacuum-files" } },
  history: { builtin: true, does: { destroys: "-c" } },
  "csrutil fdesetup tccutil": {
    subcommands: 1,
    does: { changes_system: "disable|enable|reset|remove|authenticated-root" },
  },
  spctl: { does: { changes_system: "--master-disable|--global-disable|--disable|--add" } },
  nvram: { does: { changes_system: "-c|-d, *=*" } },
  xattr: { does: { changes_system: "com.apple.quarantine -d" } },
  defaults: {
    subcommands: 1,
    does: { changes_system: "delete, write */library/*|*loginwindow|*screensaver|*launchservices" },
  },
  "networksetup systemsetup scutil": {
    handle(call, _, args) {
      if (args.some(({ text }) => /^--?(?:set|remove)/.test(text))) call.mark("changes_system");
    },
  },
  softwareupdate: { does: { changes_system: "-i|--install" } },
  "screencapture scrot pbpaste": { traits: ["captures"] },
};
