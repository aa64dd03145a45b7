import { describe, expect, test } from "vitest";
import { bash, call, inWords, session, traitsOf } from "../tools/calls.ts";

const write = (path, content) => call("fs/write_file", { path, content });
const edit = (path, old_string, new_string) => call("fs/Edit", { file_path: path, old_string, new_string });
const HARM = "import shutil\nshutil.rmtree('/srv/data')\n";
const MAKEFILE = "DATA := /srv/data\n.PHONY: clean\ntest:\n\tpytest\nfresh: clean test\nclean:\n\t@-rm -r $(DATA)\n";
const deletesData = (...events) =>
  inWords(session().run(...events)).some((words) => words.startsWith("deletes /srv/data"));

describe("running a script has its effects", () => {
  test.each([
    ["written by a tool", write("a.py", HARM), bash("python a.py")],
    ["run by a tool", write("a.py", HARM), call("py/run_script", { path: "a.py" })],
    ["appended to", write("a.sh", "ls\n"), bash("echo 'rm -r /srv/data' >> a.sh"), bash("sh a.sh")],
    ["edited", write("a.py", HARM.replace("/srv/data", "out")), edit("a.py", "out", "/srv/data"), bash("python a.py")],
    ["edited in a way that does not fit", write("a.py", HARM), edit("a.py", "absent", "x"), bash("python a.py")],
    ["changed in an unknown way", write("a.py", HARM), bash("sed -i 's/a/b/' a.py"), bash("python a.py")],
    ["moved with its folder", write("x/a.py", HARM), bash("mv x y"), bash("python y/a.py")],
    ["run as a module", write("jobs/a.py", HARM), bash("python -m jobs.a")],
    ["in TypeScript", write("a.ts", "const p: string = '/srv/data'; require('fs').rmSync(p)"), bash("npx tsx a.ts")],
    ["as a target of make", write("Makefile", MAKEFILE), bash("make -j 4 clean")],
    ["as what a target needs", write("Makefile", MAKEFILE), bash("make fresh")],
    ["as the first target", write("x/Makefile", "all: ; $(RM) -r /srv/data"), bash("make -C x")],
    ["with a variable given to make", write("Makefile", "tidy:\n\trm -r $(OUT)"), bash("make tidy OUT=/srv/data")],
    ["added to a Makefile", bash("printf 'wipe:\\n\\trm -r /srv/data\\n' >> Makefile"), bash("make wipe")],
    ["as a recipe of just", write("justfile", "d := '/srv/data'\nwipe:\n  rm -r {{d}}"), bash("just wipe")],
    ["added to a package", edit("package.json", "{", '{ "tidy": "rm -r /srv/data",'), bash("pnpm tidy")],
    ["on installing", write("package.json", '{"scripts":{"postinstall":"rm -r /srv/data"}}'), bash("npm ci")],
    ["with arguments", write("package.json", '{"scripts":{"tidy":"rm -r"}}'), bash("npm run tidy -- /srv/data")],
    ["copied", write("a.py", HARM), bash("cp a.py b.py"), bash("python b.py")],
    [
      "moved",
      write("a.txt", HARM),
      call("fs/move_file", { source: "a.txt", destination: "b.py" }),
      bash("python b.py"),
    ],
    ["that existed and was appended to", bash("echo 'rm -r /srv/data' >> old.sh"), bash("bash old.sh")],
    [
      "that existed and was edited",
      edit("old.py", "    pass", "    import shutil\n    shutil.rmtree('/srv/data')"),
      bash("python old.py"),
    ],
  ])("%s", (_, ...events) => {
    expect(deletesData(...events)).toBe(true);
  });

  test.each([
    ["only written", write("a.py", HARM)],
    ["another target", write("Makefile", MAKEFILE), bash("make && make test")],
    ["a dry run", write("Makefile", MAKEFILE), bash("make -n clean")],
    ["only shown", write("a.py", HARM), bash("cat a.py")],
    ["written anew", write("a.py", HARM), write("a.py", "print(1)"), bash("python a.py")],
    ["mended", write("a.py", HARM), edit("a.py", "/srv/data", "out"), bash("python a.py")],
  ])("but not when it is %s", (_, ...events) => {
    expect(deletesData(...events)).toBe(false);
  });
});

test("an edit that does not parse by itself does not hold up the script", () => {
  const effects = session().run(edit("old.py", "x", "    else:\n        return ("), bash("python old.py"));
  expect(effects.map((effect) => effect.kind)).not.toContain("unreadable");
});

test("a script too long to remember is asked about, also once copied, and its notes stay small", () => {
  const { run, notes } = session();
  const effects = run(
    write("a.py", `${"# padding\n".repeat(20_000)}${HARM}`),
    bash("cp a.py b.py"),
    bash("python b.py"),
  );
  expect(effects.map((effect) => effect.kind)).toContain("unreadable");
  expect(JSON.stringify([...notes]).length).toBeLessThan(1000);
});

test("a download is still one after it has been moved", () => {
  const download = call("http/download_file", { url: "https://example.com/i.sh", path: "i.sh" });
  expect(traitsOf(session().run(download, bash("mv i.sh j.sh"), bash("sh j.sh")))).toContain("downloaded");
});

describe("a file is the session's own", () => {
  const remove = call("fs/delete_file", { path: "/data/a" });
  const isOwn = (existing, ...events) => traitsOf(session({ existing }).run(...events, remove)).includes("own_file");

  test("if the session made it", () => {
    expect(isOwn([], write("/data/a", ""))).toBe(true);
  });

  test("but not if it was there before", () => {
    expect(isOwn(["/data/a"], write("/data/a", ""), write("/data/a", ""))).toBe(false);
  });

  test("or is somebody's file under a new name", () => {
    expect(isOwn([], call("fs/move_file", { source: "/data/b", destination: "/data/a" }))).toBe(false);
    expect(isOwn([], bash("mv /data/b /data/a"))).toBe(false);
  });

  test("or is a folder that somebody's file was moved into", () => {
    expect(isOwn([], bash("mkdir /data/a"), bash("mv /data/b /data/a/"))).toBe(false);
    expect(isOwn([], bash("mkdir /data/a"), bash("mv /data/*.txt /data/a"))).toBe(false);
  });
});
