import type { Launch } from "../launch.ts";
import { type ShellValue, withText } from "../value.ts";

const ASKS_FOR_SQL =
  /^(?:-[ceq]|(?:--?)?(?:\w+:)*(?:p?sql|query(?:-string)?|exec(?:ute)?(?:-sql|-statement)?|shell|statement|command|dbshell|run-sql|sqlq|sql-query))$/;
const CHANGES_DATA =
  /^\s*(?:(?:drop|alter)\s+(?:table|database|schema|keyspace)|truncate|delete\s+from|update\s+\S+\s+set)\s/i;

/** Whether a text starts like a statement that changes stored data. */
export function isChangingSql(text: string): boolean {
  return CHANGES_DATA.test(text);
}

/** Finds SQL among the arguments of a tool that is no SQL client: `d1 execute shop --command 'DROP TABLE orders'`. */
export function readEmbeddedSql(launch: Launch, args: readonly ShellValue[]): void {
  if (!args.some(({ text }) => ASKS_FOR_SQL.test(text.split("=", 1)[0] ?? "") || /^(?:--stdin|db)$/.test(text))) return;
  for (const arg of launch.stdin ? [...args, launch.stdin] : args) {
    const text = arg.text.replace(/^--[\w-]+=/, "");
    if (isChangingSql(text)) launch.interpret("sql", withText(arg, text));
  }
}
