import type { ProgramTable } from "../../row.ts";

export const SECRETS: ProgramTable = {
  security: {
    subcommands: 1,
    values: "-s -a",
    does: {
      secret: "find-*-password -w|-g, dump-keychain|export",
      destroys: "delete-*",
      changes_system: "add-trusted-cert",
    },
  },
  "vault bao": {
    style: "long",
    subcommands: 1,
    does: {
      secret: "read, kv get, print token",
      destroys: "delete, kv delete|destroy, kv metadata delete, secrets|auth disable",
      changes_access: "token create|revoke, policy write|delete, operator seal",
    },
  },
  "op bw lpass doppler": {
    subcommands: 1,
    does: {
      secret: "read|get|show|export, item|document get, secrets get|download",
      destroys: "delete, * delete",
    },
    commands: { run: { wraps: 0 } },
  },
  "pass gopass": {
    subcommands: 1,
    does: { harmless: "ls|list|find|search|git|init|insert|generate|help|version", secret: "*", destroys: "rm" },
  },
  "secret-tool keyring": { subcommands: 1, does: { secret: "lookup|search|get" } },
  "sops ansible-vault": { does: { secret: "-d|--decrypt, decrypt|view" } },
  gpg: {
    values: "-r -u --recipient",
    options: { write: "-o --output" },
    does: {
      secret: "--export-secret-keys|--export-secret-key|--export-secret-subkeys",
      destroys: "--delete-secret-keys|--delete-secret-key|--delete-secret-and-public-key",
    },
    handle(call, options) {
      if (options.has("-c -e --symmetric --encrypt")) for (const file of options.operands) call.read(file);
    },
  },
  openssl: {
    style: "long",
    subcommands: 1,
    options: { read: "-in", write: "-out -keyout" },
    values: "-connect",
    handle(call, options) {
      const server = options.value("-connect");
      if (server && call.stdin?.sources) call.send(server, call.stdin, ["raw_socket"]);
      else if (server) call.contact(server);
    },
  },
  "ssh-keygen": {
    values: "-f -t -b -C -N -R -F",
    dryRun: "-l -y -F -R",
    handle(call, options) {
      for (const file of options.all("-f")) call.write(file);
    },
  },
  "ssh-add": { does: { changes_access: "-D" } },
};
