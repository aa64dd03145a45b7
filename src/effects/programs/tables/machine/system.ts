import type { ProgramTable } from "../../row.ts";

const ALWAYS = "**";

export const SYSTEM: ProgramTable = {
  "shutdown reboot halt poweroff": {
    values: "-h",
    dryRun: "-c -k /a",
    does: { changes_system: ALWAYS },
    examples: { changes_system: ["{shutdown,reboot,halt,poweroff}", "shutdown -h"] },
  },
  "init telinit": { does: { changes_system: "0|1|6" }, examples: { changes_system: ["{init,telinit} {0,1,6}"] } },
  "useradd userdel usermod adduser deluser groupadd groupdel groupmod gpasswd chpasswd chsh chage visudo vipw setcap": {
    does: { harmless: "-l !-s|-d|-m, -c !-m|-s|-G|-g", changes_access: ALWAYS },
    examples: {
      changes_access: [
        "{useradd,userdel,usermod,adduser,deluser,groupadd,groupdel,groupmod,gpasswd,chpasswd} ann",
        "{chsh,vipw,setcap} ann",
        "useradd -l {-s,-d,-m} a ann",
        "useradd -c Ann {-m,-s,-G,-g} a ann",
      ],
      harmless: ["chage -l ann", "visudo -c"],
    },
  },
  passwd: { dryRun: "-S --status", does: { changes_access: ALWAYS }, examples: { changes_access: ["passwd ann"] } },
  "dscl dseditgroup sysadminctl": {
    style: "long",
    does: { changes_access: "-create|-delete|-append|-passwd|-a|-d|-addUser|-deleteUser|-resetPasswordFor" },
    examples: {
      changes_access: [
        "dscl . {-create,-delete,-append,-passwd} /Users/ann",
        "dseditgroup {-a,-d} ann admin",
        "sysadminctl {-addUser,-deleteUser,-resetPasswordFor} ann",
      ],
    },
  },
  getent: {
    handle(launch, { operands: [database] }) {
      if (database?.text.endsWith("shadow")) launch.read({ text: `/etc/${database.text}` });
    },
    examples: { read: ["getent shadow"] },
  },
  "iptables ip6tables": {
    values: "-t",
    does: { changes_system: "-A|-D|-I|-R|-F|-X|-P|--flush|--append|--policy|--delete" },
    examples: {
      changes_system: ["{iptables,ip6tables} {-A,-D,-I,-R,-F,-X,-P,--flush,--append,--policy,--delete} INPUT"],
    },
  },
  "iptables-restore setenforce insmod rmmod modprobe grub-install aa-disable aa-teardown update-ca-certificates": {
    dryRun: "-n --dry-run",
    does: { changes_system: ALWAYS },
    examples: {
      changes_system: [
        "{iptables-restore,setenforce,insmod,rmmod,modprobe,grub-install} a",
        "{aa-disable,aa-teardown,update-ca-certificates}",
      ],
    },
  },
  "ufw nft": {
    subcommands: 1,
    dryRun: "--dry-run",
    does: { changes_system: "disable|enable|reset|allow|deny|default|delete|flush|add|insert" },
    examples: { changes_system: ["ufw {disable,enable,reset,allow,deny,default}", "nft {delete,flush,add,insert}"] },
  },
  "firewall-cmd": {
    does: { changes_system: "--add-port|--add-service|--remove-port|--remove-service|--set-default-zone|--panic-on" },
    examples: {
      changes_system: ["firewall-cmd --{add-port,add-service,remove-port,remove-service,set-default-zone,panic-on}"],
    },
  },
  pfctl: { does: { changes_system: "-d|-e|-f|-F" }, examples: { changes_system: ["pfctl {-d,-e,-f,-F}"] } },
  "ip route nmcli": {
    does: { changes_system: "add|del|delete|flush, * add|del|delete|flush|set|replace|down|off" },
    examples: {
      changes_system: [
        "route {add,del,delete,flush}",
        "ip route {add,del,delete,flush,set,replace}",
        "nmcli radio {down,off}",
      ],
    },
  },
  ifconfig: { does: { changes_system: "* down" }, examples: { changes_system: ["ifconfig en0 down"] } },
  ifdown: { does: { changes_system: ALWAYS }, examples: { changes_system: ["ifdown eth0"] } },
  sysctl: {
    does: { changes_system: "-w|-p|--write|--system, ** *=*" },
    examples: { changes_system: ["sysctl {-w,-p,--write,--system,a.b=1}"] },
  },
  "hostnamectl timedatectl localectl": {
    subcommands: 1,
    does: { changes_system: "set-*" },
    examples: { changes_system: ["{hostnamectl,timedatectl,localectl} set-a b"] },
  },
  "update-alternatives": {
    does: { changes_system: "--set|--install|--remove|--remove-all" },
    examples: { changes_system: ["update-alternatives {--set,--install,--remove,--remove-all} a"] },
  },
  auditctl: { does: { changes_system: "-D|-e" }, examples: { changes_system: ["auditctl {-D,-e}"] } },
  journalctl: {
    does: { destroys: "--vacuum-time|--vacuum-size|--vacuum-files" },
    examples: { destroys: ["journalctl --vacuum-{time,size,files}=1"] },
  },
  history: { builtin: true, does: { destroys: "-c" }, examples: { destroys: ["history -c"] } },
  "csrutil fdesetup tccutil": {
    subcommands: 1,
    does: { changes_system: "disable|enable|reset|remove|authenticated-root" },
    examples: {
      changes_system: ["csrutil {disable,enable,authenticated-root}", "fdesetup remove", "tccutil reset All"],
    },
  },
  spctl: {
    does: { changes_system: "--master-disable|--global-disable|--disable|--add" },
    examples: { changes_system: ["spctl {--master-disable,--global-disable,--disable,--add}"] },
  },
  nvram: { does: { changes_system: "-c|-d, *=*" }, examples: { changes_system: ["nvram {-c,-d,a=1}"] } },
  xattr: {
    does: { changes_system: "com.apple.quarantine -d" },
    examples: { changes_system: ["xattr -d com.apple.quarantine a"] },
  },
  defaults: {
    subcommands: 1,
    does: { changes_system: "delete, write */library/*|*loginwindow|*screensaver|*launchservices" },
    examples: {
      changes_system: [
        "defaults delete a",
        "defaults write {/Library/a,com.apple.loginwindow,com.apple.screensaver,com.apple.LaunchServices} a 1",
      ],
    },
  },
  "networksetup systemsetup scutil": {
    handle(launch, _, args) {
      if (args.some(({ text }) => /^--?(?:set|remove)/.test(text))) launch.mark("changes_system");
    },
    examples: { changes_system: ["{networksetup,systemsetup,scutil} -setproxy a"] },
  },
  softwareupdate: {
    does: { changes_system: "-i|--install" },
    examples: { changes_system: ["softwareupdate {-i,--install}"] },
  },
  "screencapture scrot pbpaste": { traits: ["captures"], examples: { captures: ["{screencapture,scrot,pbpaste}"] } },
  "nixos-rebuild darwin-rebuild home-manager": {
    subcommands: 1,
    dryRun: "-n --dry-run",
    does: { changes_system: "switch|boot|test" },
    examples: { changes_system: ["{nixos-rebuild,darwin-rebuild,home-manager} {switch,boot,test}"] },
  },
  dconf: {
    subcommands: 1,
    does: { changes_system: "reset -f, load" },
    examples: { changes_system: ["dconf {reset -f,load} /"] },
  },
};
