import { describe, expect, test } from "vitest";
import { judgeShell } from "../../support/default-rules.ts";
import { hasEffects, summaries } from "./reading.ts";

describe("a slip in harmless code is no reason to ask", () => {
  hasEffects("python", [["def f(:\n  pass"], ["x = 'never closed"], ["if a \\!= b:\n  print(a)"], ['print "a"']]);
  hasEffects("javascript", [["const x = {"], ["if (a \\!== b) console.log(a)"]]);
  hasEffects("powershell", [["Write-Output 'a"], ["if ($a) { Write-Output b"]]);
});

describe("what the code would do counts all the same, since our parser may be the one that is wrong", () => {
  hasEffects("python", [
    ["import os\nos.remove('/srv/a')\nx = 1 $ 2", "delete /srv/a"],
    ["import os\nx = 1 $ os.remove('/srv/a')", "delete /srv/a"],
    ["from os import remove as r\ndef f(p):\n  x = 1 $ 2\n  r(p)\nf('/srv/a')", "delete /srv/a"],
    ["import os\nos.remove(a $ b)", "delete ?"],
  ]);
  hasEffects("javascript", [
    ["const { unlinkSync: u } = require('fs')\nfunction f(p) {\n  1 # 2\n  u(p)\n}\nf('/srv/a')", "delete /srv/a"],
  ]);

  test("in PowerShell", () => {
    expect(summaries("powershell", "if ($a) { Remove-Item /srv/a")).toContain("delete /srv/a");
  });

  test("an assignment in a broken line does not hide the value before it", () => {
    expect(summaries("python", "import os\np = '/srv/a'\np = 'b'; 1 $ 2\nos.remove(p)")).toContain("delete /srv/a");
  });
});

describe("it is asked about", () => {
  test("when errors lie far apart", () => {
    expect(summaries("python", `1 $ 2\n${"x = 1\n".repeat(20)}3 $ 4`)).toEqual(["unreadable"]);
  });

  test("when the language was only guessed", () => {
    expect(summaries("python", "FileUtils.rm_rf '/srv'", { isLanguageGuessed: true })).toEqual(["unreadable"]);
  });

  test("in Bash, which runs line by line and may really be another shell", () => {
    expect(judgeShell("echo 'a").rules).toEqual(["unreadable"]);
  });
});
