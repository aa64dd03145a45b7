// The yardstick: a relay that only parses each line. With a file name, it also commits each call to SQLite first.
// Usage: reference-relay.js DATABASE|- COMMAND...
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

const [database, command, ...args] = process.argv.slice(2);
const server = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });

let insert;
if (database !== "-") {
  const sqlite = new (await import("better-sqlite3")).default(database);
  sqlite.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; CREATE TABLE IF NOT EXISTS calls (line TEXT)");
  insert = sqlite.prepare("INSERT INTO calls VALUES (?)");
}

function relay(input, output) {
  return createInterface({ input }).on("line", (line) => {
    if (JSON.parse(line).method === "tools/call") insert?.run(line);
    output.write(`${line}\n`);
  });
}

relay(process.stdin, server.stdin).on("close", () => server.stdin.end());
relay(server.stdout, process.stdout);
