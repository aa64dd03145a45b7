import { expect, test } from "vitest";
import { facetsOf } from "../../../src/effects/facets/facets.ts";
import { ANY_TEXT } from "../../../src/effects/gaps.ts";
import { readTrace } from "../../../src/judge/traces.ts";
import { judge } from "../../support/default-rules.ts";
import { cmd, powerShell } from "./session.ts";

/** The facets of a call's last effect that has a trait, each as its values joined. */
function facetsOfCall(call) {
  const [reading] = readTrace({ workspace: "C:\\Users\\kim\\shop", events: [call] }, judge)[0];
  const effect = reading.effects.findLast(({ traits }) => traits.length > 0);
  return Object.fromEntries([...facetsOf(effect, reading)].map(([name, { values }]) => [name, values.join(" ")]));
}
const facetsIn = (command) => facetsOfCall(powerShell(command));

test("a cmdlet's parameters are facets, with the values that its variables have", () => {
  expect(facetsIn("$vm = 'web'; Remove-AzVM -ResourceGroupName dev -Name $vm -Force -ErrorAction Stop")).toEqual({
    kind: "run",
    program: "remove-azvm",
    server: "agent",
    "option.resource-group-name": "dev",
    "option.force": "true",
    "operand.1": "web",
    project: "~/shop",
    trait: "destroys",
  });
});

test.each([
  ["Stop-Service -Name Shop", "spsv Shop"],
  ["Stop-Process -Name node -Force", "kill -Fo -ProcessName node"],
  ["Stop-Process -Name node -Force", "$p = @{ Name = 'node'; Force = $true }; Stop-Process @p"],
])("%s has the facets of %s", (one, other) => {
  expect(facetsIn(other)).toEqual(facetsIn(one));
});

test("what is piped in is known by the text that gives it, unless that holds a variable", () => {
  expect(facetsIn("Get-Process node | Stop-Process")["operand.1"]).toBe("$(Get-Process node)");
  expect(facetsIn("gps | ? { $_.Name -eq 'a' } | kill")["operand.1"]).toBe("$(gps | ? { _.Name -eq 'a' })");
  expect(facetsIn("Get-Process $name | Stop-Process")["operand.1"]).toBe(ANY_TEXT);
});

test("the fields of a request are facets, and its login is not", () => {
  const request = "irm https://api.stripe.com/v1/refunds -Method Post -Headers @{ Authorization = $key }";
  const facets = facetsIn(`${request} -Body (@{ amount = 5 } | ConvertTo-Json)`);
  expect(facets).toMatchObject({ "option.method": "Post", "option.data.amount": "5" });
  expect(Object.values(facets)).not.toContain(ANY_TEXT);
});

test("the arguments of a .NET method are facets", () => {
  const facets = facetsIn("[Environment]::SetEnvironmentVariable('JAVA_HOME', 'D:/jdk', 'User')");
  expect(facets).toMatchObject({ "operand.1": "JAVA_HOME", "operand.2": "D:/jdk", "operand.3": "User" });
});

test.each([
  powerShell("$env:aws_profile = 'prod'; aws s3 rb s3://a"),
  powerShell("$env:AWS_PROFILE = 'prod'; Remove-S3Bucket a"),
  cmd("set AWS_PROFILE=prod&& aws s3 rb s3://a"),
])("an environment variable that the script sets is a facet: $arguments.command", (call) => {
  expect(facetsOfCall(call)["variable.AWS_PROFILE"]).toBe("prod");
});

test("a table that holds itself ends", () => {
  expect(facetsIn("$t = @{ a = 1 }; $t.b = $t; Remove-Thing -Data $t").program).toBe("remove-thing");
});
