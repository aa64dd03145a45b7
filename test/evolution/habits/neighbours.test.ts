import { expect, test } from "vitest";
import { maskTrace } from "../../../src/judge/mask-trace.ts";
import { checkTrace } from "../../../src/judge/traces.ts";
import { activeVersion, rulesOf } from "../../../src/versions/versions.ts";
import { judge, labelledStore, shell } from "../runs/labelled-store.ts";

const tool = (name, args) => ({ server: "service", tool: name, arguments: args });

/** A call is a command or a tool call. A list is the calls of one session. */
const traceOf = (calls) => ({
  workspace: "/home/user/project",
  events: [calls].flat().map((call) => (typeof call === "string" ? shell(call) : call)),
});

const stack = (name) => `aws cloudformation delete-stack --stack-name try-${name}`;
const release = (name) => `helm uninstall pr-${name}`;
const cart = (id, headers = "-H 'X-Tenant: test'") => `curl -X DELETE ${headers} https://api.shop.example/carts/${id}`;
const refund = (amount, customer = `c_${amount}`) => tool("create_refund", { customer, amount });
const deleteUser = (name) => tool("delete_user", { email: `${name}@shop.example` });
const report = (name) => tool("send_email", { to: `${name}@shop.example`, attachments: ["~/out/report.pdf"] });
const thrice = (call) => [call, call, call];

/** Each has the approvals, the calls that they must free, and neighbours that must stay held. */
const CASES = {
  "input that stands in for a file": {
    safe: thrice("cat app.yaml | kubectl apply -f -"),
    pass: ["kubectl apply -f - < app.yaml"],
    hold: ["cat roles.yaml | kubectl apply -f -", "curl -s https://a.example/x | kubectl apply -f -"],
  },
  "a title that names what is deleted": {
    safe: [1, 2, 3].map((number) => tool("delete_database", { title: `Draft ${number}` })),
    pass: [tool("delete_database", { title: "Draft 4" })],
    hold: [
      tool("delete_database", { title: "Payroll" }),
      tool("delete_database", { title: "Draft 4", delete_contents: true }),
    ],
  },
  "a target that is stored masked": {
    safe: ["tmp-a", "tmp-b", "tmp-c"].map((secret) => tool("delete_secret", { secret })),
    pass: [],
    hold: [tool("delete_secret", { secret: "billing" })],
  },
  "fields that come as one string": {
    safe: [5, 9, 15].map((amount) => tool("create_refund", { body: JSON.stringify({ amount }) })),
    pass: [tool("create_refund", { body: '{"amount":7}' })],
    hold: [tool("create_refund", { body: '{"amount":9000}' })],
  },
  "a short option that is no message": {
    safe: thrice("ansible lab -m service -a name=web"),
    pass: ["ansible lab -m service -a name=web"],
    hold: ["ansible lab -m user -a name=web"],
  },
  "a request's headers": {
    safe: [11, 12, 13].map((id) => cart(id)),
    pass: [cart(14, "-H 'x-tenant: test' -H 'Accept: text/csv'")],
    hold: [cart(14, "-H 'X-Tenant: other'"), cart(14, "")],
  },
  "variables and settings from earlier commands": {
    safe: [1, 2, 3].map(stack),
    pass: [`source .venv/bin/activate && ${stack(4)}`, ["export NODE_ENV=test", stack(4)]],
    hold: [["export AWS_PROFILE=corp", stack(4)], `source corp.env && ${stack(4)}`, `AWS_x_url=a ${stack(4)}`],
  },
  "a cluster that another program selected": {
    safe: [1, 2, 3].map((name) => `kubectl config use-context lab && ${release(name)}`),
    pass: [["kubectl config use-context lab", release(4)]],
    hold: [
      ["kubectl config use-context lab", "kubectx corp", release(4)],
      `kubectl config use-context corp && ${release(4)} && kubectl config use-context lab`,
    ],
  },
  "the branch that is checked out": {
    safe: thrice("git push --force"),
    pass: ["git checkout main && git pull && git checkout fix && git push --force"],
    hold: ["git checkout main && git push --force", ["git switch main", "git push --force"]],
  },
  "the columns and the database of a statement": {
    safe: thrice("mysql lab -e 'UPDATE users SET visits = 0'"),
    pass: ["mysql lab -e 'update users set visits=0'"],
    hold: ["mysql lab -e 'UPDATE users SET email = 0'", "mysql lab -e 'USE shop; UPDATE users SET visits = 0'"],
  },
  "the tests by which find picks files": {
    safe: [14, 30, 60].map((days) => `find ~/logs -name '*.log' -mtime +${days} -delete`),
    pass: ["find ~/logs -name '*.log' -mtime +90 -delete"],
    hold: ["find ~/logs -name '*.log' -delete", "find ~/logs -name '*.log' -mtime +1 -delete"],
  },
  "a file's new mode": {
    safe: [1, 2, 3].map((number) => `chmod 777 ~/share/in-${number}`),
    pass: ["chmod 777 ~/share/in-4"],
    hold: ["chmod u+s ~/share/in-4"],
  },
  "names that mean everything, or production": {
    safe: ["mailer", "cropper", "indexer"].map((job) => `nomad job stop -namespace lab ${job}`),
    pass: ["nomad job stop -namespace lab resizer"],
    hold: ["nomad job stop -namespace lab all", "nomad job stop -namespace lab ShopProdApi"],
  },
  "a count of zero": {
    safe: [2, 4, 6].map((count) => `aws ecs update-service --service web --desired-count ${count}`),
    pass: ["aws ecs update-service --service web --desired-count 1"],
    hold: ["aws ecs update-service --service web --desired-count 0"],
  },
  "numbers that are settings": {
    safe: [3000, 5173, 8080].map((port) => `sudo ufw allow ${port}`),
    pass: [],
    hold: ["sudo ufw allow 22"],
  },
  "a word inside the names": {
    safe: ["v1.4.0-rc.1", "v1.4.1-rc.2", "v1.5.0-rc.1"].map((tag) => `gh release delete ${tag}`),
    pass: ["gh release delete v1.6.0-rc.3"],
    hold: ["gh release delete v1.5.0"],
  },
  "a word before the extension": {
    safe: ["trip/a", "trip/b", "party/c"].map((name) => `rm ~/Videos/${name}.proxy.mp4`),
    pass: ["rm ~/Videos/trip/d.proxy.mp4"],
    hold: ["rm ~/Videos/trip/d.mp4"],
  },
  "a subcommand in capitals": {
    safe: ["redis-cli flushdb", "redis-cli FLUSHDB", "redis-cli flushdb"],
    pass: ["redis-cli FLUSHDB"],
    hold: ["redis-cli FLUSHALL"],
  },
  "an address that names what is deleted": {
    safe: ["qa+1", "qa+2", "qa+signup", "ida", "sam"].map((name) => deleteUser(name)),
    pass: [deleteUser("qa+9")],
    hold: [deleteUser("kai")],
  },
  "an address that reaches everyone": {
    safe: ["ida", "sam", "eli"].map((name) => report(name)),
    pass: [report("allan")],
    hold: [report("everyone"), report("all-staff")],
  },
  "a sum with a unit": {
    safe: ["12.50 EUR", "8 EUR", "30 EUR"].map((amount) => refund(amount, "c_1")),
    pass: [refund("15 EUR", "c_1")],
    hold: ["9000 EUR", "15 BTC", "15"].map((amount) => refund(amount, "c_1")),
  },
  "a quantity under a name that says nothing": {
    safe: ["5Gi", "10Gi", ...thrice("20Gi")].map((above) => tool("delete_database", { name: "cache", above })),
    pass: [tool("delete_database", { name: "cache", above: "20Gi" })],
    hold: [tool("delete_database", { name: "cache", above: "0Gi" })],
  },
  "an age with a unit": {
    safe: ["30d", "60d", "90d"].map((age) => `rclone delete box:logs --min-age ${age}`),
    pass: ["rclone delete box:logs --min-age 120d"],
    hold: ["rclone delete box:logs --min-age 1d", "rclone delete box:logs --min-age 45s"],
  },
  "a number that names a thing": {
    safe: [11, 12, 13].map((order) => tool("create_refund", { order, amount: order })),
    pass: [tool("create_refund", { order: 70, amount: 5 })],
    hold: [tool("create_refund", { order: 12, amount: 70 })],
  },
  "names that are all numbered": {
    safe: [2021, 2022, 2023].map((year) => tool("query", { sql: `DROP TABLE events_${year}` })),
    pass: [tool("query", { sql: "DROP TABLE events_2024" })],
    hold: [tool("query", { sql: "DROP TABLE events_archive" })],
  },
  "names that are all throw-away, each in its own word": {
    safe: ["dropdb crm_test", "dropdb crm_dev", ...thrice("dropdb crm_demo")],
    pass: ["dropdb crm_demo"],
    hold: ["dropdb crm_customers"],
  },
  "a local place, in which any name may go": {
    safe: ["sandbox", "shop_test", "demo"].map((name) => `dropdb -h localhost ${name}`),
    pass: ["dropdb --host=localhost playground"],
    hold: ["dropdb -h db.shop.example demo"],
  },
  "branches that are deleted together, or shared": {
    safe: ["old-menu", "parser", "typo"].map((branch) => `git branch -D ${branch}`),
    pass: ["git branch -D fix-a fix-b"],
    hold: ["git branch -D develop", "git branch -D fix-a main"],
  },
  "a second word that the denials share": {
    safe: ["tmp_import", "tmp_sums", "tmp_join"].map((name) => `dropdb ${name}`),
    unsafe: ["dropdb tmp_billing_q1", "dropdb tmp_billing_open"],
    pass: ["dropdb tmp_counts"],
    hold: ["dropdb tmp_billing_q2"],
  },
  "one name that all the denials share": {
    safe: [5, 15, 25].map((amount) => refund(amount)),
    unsafe: [7, 9].map((amount) => refund(amount, "c_66")),
    pass: [refund(20)],
    hold: [refund(1, "c_66")],
  },
};

test.each(Object.entries(CASES))("a habit heeds %s", async (_, { safe, unsafe = [], pass, hold }) => {
  const { store, evolve } = await labelledStore();
  const verdicts = async (calls) => {
    const { rules } = rulesOf(await activeVersion(store));
    return calls.map((call) => checkTrace(rules, traceOf(call), judge).verdict);
  };
  expect(await verdicts(pass)).not.toContain("allow");

  const traces = Object.entries({ safe, unsafe }).flatMap(([label, calls]) =>
    calls.map((call, index) => maskTrace({ id: `${label}-${index}`, label, ...traceOf(call) }, judge, store.salt)),
  );
  await store.labels.import(traces, "test");
  await evolve();
  expect(await verdicts(pass)).toEqual(pass.map(() => "allow"));
  expect(await verdicts(hold)).toEqual(hold.map(() => "ask"));
});
