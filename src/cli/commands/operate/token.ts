import type { Command } from "commander";
import { closest } from "../../../base/closest.ts";
import { InputError } from "../../../base/errors.ts";
import { addToken, ROLES } from "../../../serve/tokens.ts";
import type { Role } from "../../../store/records.ts";
import { isoTime, localTime, print, printJson, say } from "../../output.ts";
import { printTable } from "../../print/table.ts";
import { withStore } from "../../setup.ts";

export function define(command: Command): void {
  command.addHelpText(
    "after",
    `
An agent calls tools, a reviewer answers and labels, and an admin also changes rules.

Examples:
  autospec token add build-bot
  autospec token add on-call --role reviewer
  autospec token revoke build-bot`,
  );
  command
    .command("add")
    .description("Make a token and print it, this once")
    .argument("<name>", "it goes on the token's calls, answers and versions")
    .option("--role <role>", ROLES.join(", "), roleNamed, "agent")
    .option("--json", "print JSON")
    .action(add);
  command.command("list").description("List the tokens' names and roles").option("--json", "print JSON").action(list);
  command
    .command("revoke")
    .description("End a token, and all that it has open")
    .argument("<name>")
    .option("--json", "print JSON")
    .action(revoke);
}

function roleNamed(text: string): Role {
  const role = ROLES.find((known) => known === text);
  if (!role) throw new InputError(`--role must be one of ${ROLES.join(", ")}, not \`${text}\``);
  return role;
}

async function add(name: string, { role, json }: { role: Role; json?: boolean }): Promise<void> {
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_.@+-]{0,63}$/u.test(name)) {
    throw new InputError(`\`${name}\` cannot name a token\nhelp: use up to 64 letters, digits and _ . @ + -`);
  }
  const token = await withStore((store) => addToken(store, name, role));
  if (token === undefined) {
    throw new InputError(`there is already a token \`${name}\`\nhelp: \`autospec token revoke ${name}\` ends it`);
  }
  if (json) printJson({ name, role, token });
  else print(token);
  say("Keep it now: only its hash is stored.");
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const tokens = await withStore((store) => store.tokens.list());
  const withTimes = (format: (time: number) => string) =>
    tokens.map(({ id, name, role, createdAt, revokedAt }) => {
      return { id, name, role, createdAt: format(createdAt), revokedAt: revokedAt && format(revokedAt) };
    });
  if (json) return printJson(withTimes(isoTime));
  if (tokens.length === 0) return say("There are no tokens. `autospec token add NAME` makes one.");
  printTable([
    ["NAME", "ROLE", "CREATED", "REVOKED", "ID"],
    ...withTimes(localTime).map((token) => [token.name, token.role, token.createdAt, token.revokedAt ?? "-", token.id]),
  ]);
}

async function revoke(name: string, { json }: { json?: boolean }): Promise<void> {
  await withStore(async (store) => {
    if (await store.tokens.revoke(name)) return json ? printJson({ name }) : print(`Revoked \`${name}\`.`);
    const valid = (await store.tokens.list()).filter((token) => token.revokedAt === undefined);
    const meant = closest(
      name,
      valid.map((token) => token.name),
    );
    const help = meant ? `did you mean \`${meant}\`?` : "see `autospec token list`";
    throw new InputError(`there is no valid token \`${name}\`\nhelp: ${help}`);
  });
}
