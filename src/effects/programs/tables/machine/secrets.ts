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
    examples: {
      secret: ["security find-generic-password {-w,-g}", "security {dump-keychain,export}"],
      destroys: ["security delete-keychain a"],
      changes_system: ["security add-trusted-cert a"],
    },
  },
  "vault bao": {
    style: "long",
    subcommands: 1,
    does: {
      secret: "read, kv get, print token",
      destroys: "delete, kv delete|destroy, kv metadata delete, secrets|auth|audit disable",
      changes_access: "token create|revoke, policy write|delete, operator seal|rekey, lease revoke, write */rotate*",
    },
    examples: {
      secret: ["{vault,bao} {read,kv get,print token} a"],
      destroys: ["vault {delete,kv delete,kv destroy,kv metadata delete} a", "vault {secrets,auth,audit} disable a"],
      changes_access: [
        "vault {token create,token revoke,policy write,policy delete,operator seal,operator rekey,lease revoke}",
        "vault write -f transit/keys/a/rotate",
      ],
    },
  },
  "op bw bws lpass doppler infisical": {
    subcommands: 1,
    service: true,
    does: {
      secret: "read|get|show|export, item|document get, secrets get|download",
    },
    commands: {
      run: { wraps: 0, values: "-p -c --project --config --env --env-file", options: { shell: "--command" } },
    },
    examples: {
      secret: [
        "{op,bw,lpass} {read,get,show,export} a",
        "op {item,document} get a",
        "{doppler,infisical} secrets {get,download}",
      ],
      destroys: ["{op,bws} item delete a", "doppler run -- dropdb a", "doppler run --command 'dropdb a'"],
    },
  },
  "pass gopass": {
    subcommands: 1,
    does: { harmless: "ls|list|find|search|git|init|insert|generate|help|version", secret: "*", destroys: "rm" },
    examples: {
      secret: ["{pass,gopass} work/db"],
      destroys: ["pass rm work/db"],
      harmless: ["pass {ls,list,find,search,git,init,insert,generate,help,version}"],
    },
  },
  "secret-tool keyring": {
    subcommands: 1,
    does: { secret: "lookup|search|get" },
    examples: { secret: ["secret-tool {lookup,search} a", "keyring get a"] },
  },
  "sops ansible-vault": {
    commands: { "exec-env exec-file": { operands: ["text", "shell"] } },
    does: { secret: "-d|--decrypt, decrypt|view" },
    examples: {
      secret: ["sops {-d,--decrypt} a", "ansible-vault {decrypt,view} a"],
      delete: ["sops {exec-env,exec-file} a.yaml 'rm a'"],
    },
  },
  gpg: {
    values: "-r -u --recipient",
    options: { write: "-o --output" },
    does: {
      secret: "--export-secret-keys|--export-secret-key|--export-secret-subkeys",
      destroys: "--delete-secret-keys|--delete-secret-key|--delete-secret-and-public-key",
    },
    handle(launch, options) {
      if (options.has("-c -e --symmetric --encrypt")) for (const file of options.operands) launch.read(file);
    },
    examples: {
      secret: ["gpg --export-secret-{keys,key,subkeys}"],
      destroys: ["gpg --delete-secret-{keys,key,and-public-key} a"],
      write: ["gpg {-o,--output} b -e a"],
    },
  },
  openssl: {
    style: "long",
    subcommands: 1,
    options: { read: "-in", write: "-out -keyout" },
    values: "-connect",
    handle(launch, options) {
      const server = options.value("-connect");
      if (server && launch.stdin?.sources) launch.send(server, launch.stdin, ["raw_socket"]);
      else if (server) launch.contact(server);
    },
    examples: { write: ["openssl req -in a -out b -keyout c"] },
  },
  "ssh-keygen": {
    values: "-f -t -b -C -N -R -F",
    dryRun: "-l -y -F -R",
    handle(launch, options) {
      for (const file of options.all("-f")) launch.write(file);
    },
    examples: { write: ["ssh-keygen -f key"] },
  },
  "keytool certbot step ykman": {
    style: "long",
    service: true,
    examples: {
      destroys: ["keytool -delete -alias a", "certbot delete", "ykman piv {reset,delete}"],
      changes_access: ["step ca revoke a"],
    },
  },
  "age-keygen": { options: { write: "-o --output" }, examples: { write: ["age-keygen {-o,--output} key"] } },
  "ssh-add": { does: { changes_access: "-D" }, examples: { changes_access: ["ssh-add -D"] } },
};
