import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined, withText } from "../../value.ts";

/** Phones, their simulators and virtual machines. Uninstalling an app deletes its data with it. */

/** A shell line for a virtual machine or a device, given by an option or as the operands. */
const IN_GUEST: ProgramRow = {
  leading: true,
  values: "-c --command",
  handle(launch, options) {
    // On Android, `cmd package` is the longer name of `pm`.
    const typed = options.value("-c --command") ?? joined(options.operands, " ");
    const line = withText(typed, typed.text.replace(/^cmd package\b/, "pm"));
    launch.interpret("shell", line, { remote: "a guest machine", cwd: null });
  },
};

/** Runs the operands after the first in the guest that the first names. */
const IN_NAMED_GUEST: ProgramRow = {
  handle: (launch, { operands }) => launch.exec(operands.slice(1), { remote: "a guest machine", cwd: null }),
};

export const DEVICES: ProgramTable = {
  adb: {
    values: "-s -t -H -P",
    subcommands: 1,
    does: { destroys: "uninstall !-k, sideload|restore", changes_system: "disable-verity|remount" },
    commands: { "shell exec-out": IN_GUEST },
    examples: {
      destroys: ["adb {uninstall,sideload,restore} a", "adb {shell,exec-out} {pm,cmd package} clear org.example.app"],
      changes_system: ["adb {disable-verity,remount}"],
      harmless: ["adb uninstall -k org.example.app", "adb install -r app.apk"],
    },
  },
  pm: {
    subcommands: 1,
    does: { destroys: "clear !--cache-only, uninstall !-k, remove-user" },
    examples: {
      destroys: ["pm {clear,uninstall,remove-user} a"],
      harmless: ["pm {clear --cache-only,uninstall -k} a"],
    },
  },
  "fastboot heimdall": {
    values: "-s",
    subcommands: 1,
    does: { destroys: "erase|format*|flash|flashall|update|wipe-super, flashing|oem unlock*|lock*, -w" },
    examples: {
      destroys: [
        "fastboot {erase,format,flashall,update,wipe-super,-w}",
        "fastboot {flashing,oem} {unlock,lock}",
        "heimdall flash",
      ],
      harmless: ["fastboot devices"],
    },
  },
  xcrun: {
    wraps: 0,
    values: "--sdk --toolchain",
    dryRun: "-f --find",
    examples: { destroys: ["xcrun simctl erase all"] },
  },
  "simctl devicectl idb ideviceinstaller ios-deploy": {
    subcommands: 1,
    does: {
      harmless: "delete unavailable",
      destroys: "erase|delete|uninstall, device uninstall, keychain * reset, -U|--uninstall|--uninstall_only",
    },
    examples: {
      destroys: [
        "simctl {erase,delete,keychain booted reset}",
        "devicectl device uninstall app a",
        "idb uninstall a",
        "{ideviceinstaller,ios-deploy} {-U,--uninstall,--uninstall_only} a",
      ],
      harmless: ["simctl delete unavailable", "simctl terminate booted a"],
    },
  },
  idevicerestore: { does: { destroys: "**" }, examples: { destroys: ["idevicerestore --latest"] } },
  idevicebackup2: { does: { destroys: "restore" }, examples: { destroys: ["idevicebackup2 restore backup"] } },
  am: {
    values: "-a",
    does: { destroys: "broadcast -a=*MASTER_CLEAR|-a=*FACTORY_RESET" },
    examples: { destroys: ["adb shell am broadcast -a android.intent.action.{MASTER_CLEAR,FACTORY_RESET}"] },
  },
  "flashrom nrfjprog": {
    does: { destroys: "-w|-E|--write|--erase|--eraseall|--recover" },
    examples: { destroys: ["flashrom {-w,-E,--write,--erase}", "nrfjprog {--eraseall,--recover}"] },
  },
  "minikube kind k3d vagrant multipass colima limactl orb": {
    subcommands: 1,
    does: {
      destroys: "delete|destroy|purge|factory-reset, cluster delete, snapshot restore|delete",
      sets_up_shell: "docker-env",
    },
    commands: { ssh: IN_GUEST, "exec shell": IN_NAMED_GUEST },
    examples: {
      destroys: [
        "{minikube,kind,colima,orb} delete",
        "vagrant {destroy,snapshot restore,snapshot delete}",
        "multipass purge",
        "limactl factory-reset",
        "k3d cluster delete",
      ],
      delete: ["vagrant ssh -c 'rm /a'", "multipass exec vm -- rm /a", "limactl shell vm rm /a", "orb run rm /a"],
      harmless: ['eval "$(minikube docker-env)"'],
    },
  },
  "virsh vboxmanage lxc incus qm pct govc prlctl": {
    subcommands: 1,
    service: true,
    does: { destroys: "undefine|unregistervm|snapshot-revert|restore|rollback" },
    commands: { exec: IN_NAMED_GUEST },
    examples: {
      destroys: [
        "virsh {destroy,undefine,vol-delete,snapshot-revert} a",
        "VBoxManage unregistervm a",
        "{lxc,incus,prlctl} {delete,restore} a",
        "{qm,pct} rollback 7",
        "govc vm.destroy a",
      ],
      delete: ["lxc exec web -- rm /a"],
    },
  },
};
