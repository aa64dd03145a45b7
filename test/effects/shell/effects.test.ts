import { expect, test } from "vitest";
import { judgeShell } from "../../support/default-rules.ts";

const effectOf = (kind, command) => judgeShell(command).effects.find((effect) => effect.kind === kind);

test.each([
  ["ls && rm -r ~/a; pwd", "rm -r ~/a"],
  ["bash -c 'ls; rm a'", "rm a"],
  ["f() { rm a; }; f", "rm a"],
  ["c='rm a'; eval $c", "eval $c"],
])("the deletion in `%s` points at `%s`", (command, part) => {
  const { start, end } = effectOf("delete", command).span;
  expect(command.slice(start, end)).toBe(part);
});

test.each([
  ["A=1; cat > f <<EOF\n$A \\$B\nEOF", "1 $B\n"],
  ["cat > f <<-'EOF'\n\t$A\n\tEOF", "$A\n"],
  ["printf '%s\\n' a b | tee f", "a\nb\n"],
  ["{ echo a; echo -n b; } > f", "a\nb"],
  ["make > f", undefined],
])("what %j writes is %j", (command, content) => {
  expect(effectOf("write", command).content).toBe(content);
});

test("a send names the files that it was made from, through any filters", () => {
  expect(effectOf("send", "sort a b | gzip | curl -T - https://example.com/in")).toMatchObject({
    program: "curl",
    host: "example.com",
    sources: [{ absolute: "/home/user/project/a" }, { absolute: "/home/user/project/b" }],
  });
});

test("effects are told in plain words", () => {
  expect(judgeShell("ssh web1 'sudo rm -r /srv/a $B'").told).toEqual([
    "contacts web1",
    "deletes /srv/a on web1, with everything in it, as administrator",
    "deletes $B (which cannot be worked out) on web1, with everything in it, as administrator",
    "runs rm on web1, as administrator",
    "runs sudo on web1, as administrator",
    "runs ssh",
  ]);
});

test("a script keeps its effects from one call to the next, also those that an edit adds", () => {
  expect(judgeShell("echo 'rm -r ~/mail' > a.sh").verdict).toBe("allow");
  expect(judgeShell("echo 'rm -r ~/mail' > a.sh", "sed -i 1d a.sh", "sh a.sh").rules).toContain("risky_delete");
  expect(judgeShell("sed -i '1a rm -r ~/mail' a.sh", "sh a.sh").rules).toContain("risky_delete");
});
