import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { domainsOf, hostOf } from "../../src/effects/hosts.ts";
import { resolveGlob, resolvePath } from "../../src/effects/paths.ts";
import { readCall } from "../../src/effects/read.ts";
import { emptyDisk, replayedWorld } from "../../src/judge/context.ts";
import { lookAtDisk } from "../../src/judge/disk.ts";
import { judge } from "../support/default-rules.ts";

function originAt(home, cwd, disk = emptyDisk) {
  const place = { home, cwd, workspace: [cwd], guardPaths: [] };
  return { world: { ...replayedWorld({ place }, []), disk }, cwd, remote: undefined };
}

/** A predicate's answer, and its suggestions, for the first effect of a command. */
function ask({ world }, command, name, ...args) {
  const call = { server: "shell", tool: "run_command", arguments: { command } };
  const { effects } = readCall(call, world);
  const reading = { trigger: "before_action", call, effects, world };
  const predicate = judge.library.get(name);
  return { holds: predicate.test(effects[0], reading, args), suggested: predicate.suggest?.(effects[0], reading) };
}

const linux = originAt("/home/ann", "/home/ann/app");
const windows = originAt("C:/Users/ann", "C:/Users/ann/app");

test.each([
  ["src/../a//b/", "/home/ann/app/a/b"],
  ["$HOME/a", "/home/ann/a"],
  ["~root/a", "/root/a"],
  ["~bob", "/home/bob"],
  ["file:///etc/%70asswd?x", "/etc/passwd"],
  ["FILE://localhost/a/%2e%2e/b", "/b"],
  ["c:\\Windows\\..\\x.", "C:/x"],
  ["a\0b", undefined],
])("the path %j is %s", (typed, absolute) => {
  expect(resolvePath(typed, linux).absolute).toBe(absolute);
});

test.each([
  ["..\\other", "C:/Users/ann/other"],
  ["\\\\?\\C:\\a::$DATA", "C:/a"],
  ["/d/data", "D:/data"],
  ["\\Windows", "C:/Windows"],
  ["file:///C:/a%20b", "C:/a b"],
  ["%USERPROFILE%\\a", "C:/Users/ann/a"],
  ["%OTHER%\\a", undefined],
])("on Windows the path %j is %s", (typed, absolute) => {
  expect(resolvePath(typed, windows).absolute).toBe(absolute);
});

test("on Windows, case does not matter and the temporary folder lies in the home folder", () => {
  expect(ask(windows, "del c:\\USERS\\Ann\\APP\\a.txt", "in_workspace").holds).toBe(true);
  expect(ask(windows, "del %TEMP%\\out.log", "is_temp_file").holds).toBe(true);
});

test("a glob that climbs is judged by where it ends up", () => {
  expect(resolveGlob("build/*/../../../*.txt", linux)).toMatchObject({ absolute: "/home/ann", pattern: "*.txt" });
});

describe("with links on the disk, and a home folder inside the temporary one", () => {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "autospec-paths-")));
  const home = join(root, "home");
  for (const folder of ["real-app", "mail/inbox", ".ssh"]) mkdirSync(join(home, folder), { recursive: true });
  symlinkSync(join(home, "real-app"), join(home, "app"));
  symlinkSync(join(home, "mail/inbox"), join(home, "app/inbox"));
  symlinkSync(join(home, ".ssh/id_rsa"), join(home, "app/notes.txt"));
  const origin = originAt(home, join(home, "app"), lookAtDisk);
  afterAll(() => rmSync(root, { recursive: true }));

  test.each([
    ["rm -r build", "in_workspace", true],
    ["rm inbox", "in_workspace", true],
    ["rm -r inbox/", "in_workspace", false],
    ["rm inbox/new", "in_workspace", false],
    ["rm inbox/../sent", "in_workspace", false],
    ["rm -r ~/real-app", "in_workspace", false],
    ["cat notes.txt", "reads_credential_file", true],
    ["rm -r ~/mail", "is_temp_file", false],
    ["rm -r ~/..", "is_temp_file", false],
    ["rm -r ~/../scratch", "is_temp_file", true],
  ])("for `%s`, %s is %s", (command, name, holds) => {
    expect(ask(origin, command, name).holds).toBe(holds);
  });

  test("path_under goes by where a path lands", () => {
    expect(ask(origin, "rm inbox/new", "path_under", "~/mail").holds).toBe(true);
    expect(ask(origin, "rm inbox/new", "path_under", "~/app").holds).toBe(false);
  });
});

test.each([
  ["rm ~/a/b/c", "path_under", ["~/a/b/c", "~/a/b", "~/a"]],
  ["rm /srv/a", "path_under", ["/srv/a", "/srv"]],
  ["rm /home/bob", "path_under", ["/home/bob"]],
  ["rm -r ~", "path_under", []],
  ["rm $A", "path_under", []],
  ["curl a.api.example.com", "host", ["a.api.example.com", "api.example.com", "example.com"]],
  ["git push -f", "program", ["git push", "git"]],
])("for `%s`, %s suggests %j, and holds for each", (command, name, values) => {
  expect(ask(linux, command, name, "a").suggested).toEqual(values);
  for (const value of values) expect(ask(linux, command, name, value).holds).toBe(true);
});

test.each([
  ["https://example.com@Example.ORG.:8443/a@b", "example.org"],
  ["git@example.com:acme/app.git", "example.com"],
  ["redis://0x7f.1", "127.0.0.1"],
  ["http://[::1]:80", "[::1]"],
  ["file:///etc/hosts", undefined],
])("the host of %s is %s", (address, host) => {
  expect(hostOf(address)).toBe(host);
});

test.each([
  ["www.example.co.uk", ["www.example.co.uk", "example.co.uk"]],
  ["a.b.github.io", ["a.b.github.io"]],
  ["github.io", []],
  ["10.0.0.7", ["10.0.0.7"]],
])("%s is widened no further than its owner's domain", (host, domains) => {
  expect(domainsOf(host)).toEqual(domains);
});
