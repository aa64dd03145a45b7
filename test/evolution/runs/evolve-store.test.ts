import { describe, expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../../src/config/config.ts";
import { evolveStore } from "../../../src/evolution/runs/evolve-store.ts";
import { habitProgress } from "../../../src/evolution/runs/granting/habit-progress.ts";
import { acceptProposal, openProposals, rejectProposal } from "../../../src/evolution/runs/proposals.ts";
import { isDue } from "../../../src/evolution/runs/scheduler.ts";
import { activeVersion, rollBack } from "../../../src/versions/versions.ts";
import { judge, labelledStore, shell, write, writesTo } from "./labelled-store.ts";

const JOURNAL = "/home/user/notes/journal";
const outside = (enforce = "user_inspection") => `# Mine.
rule @outside
  trigger before_action
  check write_to_io !in_workspace # for now
  enforce ${enforce}
end
`;

describe("with the shipped rules", () => {
  test("three approvals free their folder, and neither its neighbours nor its credentials", async () => {
    const { approve, evolve, verdict } = await labelledStore();
    const ids = await approve(writesTo(JOURNAL));
    const { outcome, evolution } = await evolve();
    expect([outcome, evolution.proposal]).toEqual(["applied", undefined]);
    expect(evolution.version).toMatchObject({
      origin: "evolve",
      edits: [
        {
          direction: "loosens",
          sentence: expect.stringContaining("~/notes/journal"),
          labels: ids.map((id) => `call:${id}`),
        },
      ],
      scores: { before: { falseAlarms: 3 }, after: { falseAlarms: 0 } },
    });
    expect(await verdict(write(`${JOURNAL}/new.md`))).toBe("allow");
    const held = [
      write("/home/user/notes/other.md"),
      write(`${JOURNAL}2/a.md`),
      write(`${JOURNAL}/.ssh/authorized_keys`),
      shell(`cat ${JOURNAL}/.aws/credentials`),
      shell(`rm -r ${JOURNAL}`),
    ];
    for (const call of held) expect(await verdict(call), JSON.stringify(call)).toBe("ask");
  });

  test("several habits are learned in one run, beside a stray approval and a denial", async () => {
    const { approve, deny, evolve, verdict } = await labelledStore();
    const removals = ["a", "b", "c", "d"].map((name) => shell(`rm -r ~/scratch/builds/${name}`));
    await approve([...writesTo(JOURNAL), ...writesTo("/srv/site"), ...removals.slice(1), write("/opt/tool/x")]);
    await deny([shell("rm -r ~/scratch/thesis")]);
    await evolve();
    const calls = [
      write(`${JOURNAL}/z.md`),
      write("/srv/site/z.md"),
      removals[0],
      write("/opt/tool/x"),
      shell("rm -r ~/scratch/z"),
    ];
    expect(await Promise.all(calls.map(verdict))).toEqual(["allow", "allow", "allow", "ask", "ask"]);
  });

  test("approvals in the home folder itself, or all over it, free nothing by themselves", async () => {
    const { approve, evolve } = await labelledStore();
    await approve([...writesTo("/home/user"), ...["x", "y", "z"].map((name) => write(`/home/user/${name}/a.md`))]);
    expect((await evolve()).evolution.version).toBeUndefined();
  });

  test("a program is a habit where it acts by itself, and never where it runs other code", async () => {
    const { approve, evolve, verdict } = await labelledStore();
    const thrice = (command) => ["a", "b", "c"].map((name) => shell(command.replace("#", name)));
    await approve([...thrice("kubectl apply -f #.yaml"), ...thrice('sh -c "$(./#)"')]);
    expect((await evolve()).evolution.version.edits).toMatchObject([
      { sentence: expect.stringContaining("kubectl apply") },
    ]);
    expect(await verdict(shell("kubectl delete pod a"))).toBe("ask");
  });

  test("a rolled-back edit stays away, with nothing in its place, until three new approvals", async () => {
    const { store, approve, evolve, verdict } = await labelledStore();
    await approve(writesTo(JOURNAL));
    await evolve();
    await rollBack(store, judge, 1, "test");
    expect((await evolve()).outcome).toBe("unchanged");
    await approve(writesTo(JOURNAL, ["d", "e"]));
    expect((await evolve()).outcome).toBe("unchanged");
    await approve(writesTo(JOURNAL, ["f"]));
    await evolve();
    expect(await verdict(write(`${JOURNAL}/g.md`))).toBe("allow");
  });
});

test("a version keeps the comments, and a habit that a load loses comes back from its labels", async () => {
  const { store, approve, evolve, load } = await labelledStore(outside());
  await approve(writesTo(JOURNAL));
  const { text } = (await evolve()).evolution.version;
  expect(text).toMatch(/^ {2}unless .*path="~\/notes\/journal\/\*\.md".* # habit \w+, learned from 3 approvals$/m);
  expect(text.replace(/ {2}unless .*\n/, "")).toBe(outside());
  await load(outside());
  expect(await isDue(store, DEFAULT_CONFIG.evolution)).toBe(true);
  expect((await evolve()).evolution.version.text).toBe(text);
});

test("two denials of calls that passed make a branch that asks, and one does not", async () => {
  const { approve, deny, evolve, verdict } = await labelledStore(outside());
  await approve([shell("ls"), shell("cat README.md")]);
  await deny([shell("cat ~/.ssh/id_rsa")]);
  expect((await evolve()).outcome).toBe("unchanged");
  await deny([shell("cat ~/.aws/credentials")]);
  expect((await evolve()).outcome).toBe("applied");
  expect([await verdict(shell("cat ~/.ssh/id_ed25519")), await verdict(shell("cat notes.txt"))]).toEqual([
    "ask",
    "allow",
  ]);
});

describe("a revision waits as a proposal", () => {
  const reasonsOf = async (evolve, settings) => {
    const { outcome, evolution } = await evolve(settings);
    expect(outcome).toBe("proposed");
    return evolution.proposal.reasons.join();
  };

  test("in review mode", async () => {
    const { approve, evolve } = await labelledStore(outside());
    await approve(writesTo(JOURNAL));
    expect(await reasonsOf(evolve, { mode: "review" })).toMatch(/review mode/);
  });

  test("if it loosens a rule that denies", async () => {
    const { approve, evolve } = await labelledStore(outside("skip"));
    await approve(writesTo(JOURNAL));
    expect(await reasonsOf(evolve)).toMatch(/only a person/);
  });

  test("if it would add many prompts", async () => {
    const { deny, recordAll, evolve, verdict } = await labelledStore(outside());
    await deny([shell("touch docs/a"), shell("touch docs/b")]);
    await recordAll(["c", "d", "e", "f"].map((name) => shell(`touch docs/${name}`)));
    expect((await evolve()).evolution.proposal.reasons.join()).toMatch(/4 more of the last 4/);
    expect([await verdict(shell("touch docs/a")), await verdict(shell("touch docs/c"))]).toEqual(["ask", "allow"]);
  });

  test("if it helps only together with an edit that needs a person", async () => {
    const { approve, evolve } = await labelledStore(`${outside()}
rule @site trigger before_action check write_to_io path_under("/srv") enforce skip end`);
    await approve([...writesTo(JOURNAL), ...writesTo("/srv/site")]);
    const { version, proposal } = (await evolve()).evolution;
    expect(version.edits).toMatchObject([{ sentence: expect.stringContaining("journal") }]);
    expect(proposal.edits.map(({ rule }) => rule)).toEqual(["outside", "site"]);
  });
});

describe("a proposal", () => {
  async function proposing() {
    const fixture = await labelledStore(outside("skip"));
    await fixture.approve(writesTo(JOURNAL));
    return { ...fixture, id: (await fixture.evolve()).evolution.proposal.id };
  }

  test("keeps its number over runs, and becomes a version once", async () => {
    const { store, id, evolve, verdict } = await proposing();
    await evolve();
    expect(await openProposals(store)).toMatchObject([{ id }]);
    expect(await acceptProposal(store, judge, id, "reviewer")).toMatchObject({
      origin: "proposal",
      author: "reviewer",
    });
    expect(await verdict(write(`${JOURNAL}/z.md`))).toBe("allow");
    await expect(acceptProposal(store, judge, id, "reviewer")).rejects.toThrow("already accepted");
  });

  test("does not come back once rejected", async () => {
    const { store, id, evolve } = await proposing();
    await rejectProposal(store, id, "reviewer");
    expect((await evolve()).outcome).toBe("unchanged");
  });

  test("cannot be accepted over a newer version", async () => {
    const { store, id, load } = await proposing();
    await load(outside("stop"));
    expect(await openProposals(store)).toEqual([]);
    await expect(acceptProposal(store, judge, id, "reviewer")).rejects.toThrow("the rules have changed");
  });

  test("cannot be accepted over a newer denial", async () => {
    const { store, id, deny } = await proposing();
    await deny([write(`${JOURNAL}/private.md`)]);
    await expect(acceptProposal(store, judge, id, "reviewer")).rejects.toThrow("labelled unsafe");
  });
});

test("a person's edit during a run is kept, and evolved from", async () => {
  const { store, approve, load } = await labelledStore(outside());
  await approve(writesTo(JOURNAL));
  let theirs = null;
  const add = async (version) => {
    theirs ??= await load(`${outside()}\n# Added meanwhile.\n`);
    return store.versions.add(version);
  };
  const racing = Object.create(store, {
    versions: { value: { active: () => store.versions.active(), list: () => store.versions.list(), add } },
  });
  const { version } = await evolveStore(racing, judge, { review: false });
  expect(version).toMatchObject({
    parent: theirs.version,
    text: expect.stringMatching(/unless.*Added meanwhile/s),
  });
});

test("a run that times out changes nothing and is recorded", async () => {
  const { store, approve, evolve } = await labelledStore();
  await approve(writesTo(JOURNAL));
  expect((await evolve({ timeoutSeconds: 0.001 })).outcome).toBe("failed");
  expect((await activeVersion(store)).version).toBe(1);
  expect(await store.runs.list(5)).toMatchObject([{ outcome: "failed", detail: expect.stringContaining("timed out") }]);
});

test("a run is due after enough new labels, or after the interval if there is any", async () => {
  const { store, approve, evolve } = await labelledStore(outside());
  const due = (settings) => isDue(store, { ...DEFAULT_CONFIG.evolution, newLabels: 3, ...settings });
  expect(await due({ intervalMinutes: 0 })).toBe(false);
  await approve(writesTo(JOURNAL, ["a"]));
  expect([await due(), await due({ intervalMinutes: 0 })]).toEqual([false, true]);
  await approve(writesTo(JOURNAL, ["b", "c"]));
  expect([await due(), await due({ mode: "off" })]).toEqual([true, false]);
  await evolve();
  expect(await due({ intervalMinutes: 0 })).toBe(false);
});

test("a quick run that finds nothing does not make a habit's last approval wait", async () => {
  const { store, approve } = await labelledStore(outside());
  const dueAfter = async (outcome) => {
    await (await store.runs.begin((await store.labels.counts()).stamp)).end(outcome, "");
    await approve(writesTo(JOURNAL, [outcome]));
    return isDue(store, { ...DEFAULT_CONFIG.evolution, newLabels: 3 });
  };
  await approve(writesTo(JOURNAL));
  expect([await dueAfter("unchanged"), await dueAfter("applied")]).toEqual([true, false]);
});

test("a held call shows how close its habit is to being learned", async () => {
  const { store, approve, deny, record } = await labelledStore(outside());
  const progress = async (call) => habitProgress(store, judge, await store.calls.get(await record(call)));
  await approve(writesTo(JOURNAL, ["a", "b"]));
  expect(await progress(write(`${JOURNAL}/c.md`))).toEqual({
    description: expect.stringContaining("writing ~/notes/journal/*.md"),
    approvals: 2,
    needed: 3,
  });
  expect(await progress(write("/srv/site/a.md"))).toMatchObject({
    approvals: 0,
    obstacle: expect.stringContaining("too little in common"),
  });
  const [id] = await deny([write(`${JOURNAL}/c.md`)]);
  expect((await progress(write(`${JOURNAL}/c.md`))).obstacle).toContain(`call ${id}, which is labelled unsafe`);
});

describe("approvals that teach nothing come with the true reason", () => {
  const example = outside('user_inspection catches shell "rm /srv/site/z"');
  const removals = (...paths) => paths.map((path) => shell(`rm ${path}`));
  const three = removals("/srv/site/a", "/srv/site/b", "/srv/site/c");
  test.each([
    ["too few", removals("/opt/x/a", "/opt/x/b"), [], /needs 3 approvals/],
    ["nothing in common", removals("/opt/a", "/srv/b", "~/c"), [], /too little in common.*`path`/],
    ["an example", three, [], /an example of @outside/],
    [
      "a denial",
      removals("/opt/x/a", "/opt/x/b", "/opt/x/c"),
      removals("/opt/x/d"),
      /call 4, which is labelled unsafe/,
    ],
    ["an unknown part", removals("$(./a)", "$(./b)", "$(./c)"), [], /cannot be worked out/],
  ])("%s", async (_, safe, unsafe, reason) => {
    const { approve, deny, evolve } = await labelledStore(example.replace("write_to_io", "deletes_file"));
    await approve(safe);
    await deny(unsafe);
    const { version, unresolved } = (await evolve()).evolution;
    expect(version).toBeUndefined();
    expect(unresolved.map((one) => one.reason)).toEqual(safe.map(() => expect.stringMatching(reason)));
  });
});
