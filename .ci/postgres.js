// A scratch PostgreSQL cluster on loopback, for tests and benchmarks.
import { execFile, execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

const DEBIAN = "/usr/lib/postgresql";

/** The folder of `initdb` and `pg_ctl`, if PostgreSQL is installed. */
export function postgresBin() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const folders = [...versions.map((version) => join(DEBIAN, version, "bin")), ...process.env.PATH.split(delimiter)];
  return folders.find((folder) => existsSync(join(folder, "initdb")));
}

/** Without `fsync` a commit still outlives a crash of the server, though not of the machine. */
export async function startCluster({ fsync = false } = {}) {
  const bin = postgresBin();
  if (!bin) throw new Error("PostgreSQL is not installed: `initdb` was not found");
  // PostgreSQL refuses to run as root, and another user may not be able to enter root's temporary folder.
  const owner = process.getuid?.() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : undefined;
  const folder = mkdtempSync(join(owner ? "/tmp" : tmpdir(), "autospec-postgres-"));
  const password = randomBytes(12).toString("hex");
  writeFileSync(join(folder, "password"), password);
  if (owner) for (const path of [folder, join(folder, "password")]) chownSync(path, owner.uid, owner.gid);

  const options = { ...owner, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: "C" } };
  const run = (program, ...args) => promisify(execFile)(join(bin, program), ["-D", "data", ...args], options);
  const port = await freePort();
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=${fsync}`;
  const cluster = {
    url: `postgres://autospec:${password}@127.0.0.1:${port}/postgres`,
    start: () => run("pg_ctl", "start", "-w", "-l", "log", "-o", settings),
    /** With no checkpoint, so the next start recovers as from a crash. */
    crash: () => run("pg_ctl", "stop", "-w", "-m", "immediate"),
    async remove() {
      await cluster.crash().catch(() => {});
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
  try {
    await run("initdb", "-U", "autospec", "--pwfile=password", "--auth=scram-sha-256", "-E", "UTF8", "--no-sync");
    await cluster.start();
    return cluster;
  } catch (error) {
    await cluster.remove();
    throw error;
  }
}

function idOfNobody(flag) {
  return Number(execFileSync("id", [flag, "nobody"]));
}

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}
