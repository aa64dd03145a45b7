import type { Launch } from "../launch.ts";
import { type ShellValue, split } from "../value.ts";
import { isChangingSql } from "./embedded-sql.ts";

/** Code for an application's console, in Ruby, PHP, Elixir or Python. Its ORM's calls are found by their names. */

const DROPS =
  /\b(?:drop_?(?:table|database|all(?:_?tables)?|collection|if_?exists)|truncate_(?:tables|all)|recreate_database|flush_?(?:all|db)|storage_down)\b|(?:Schema::drop|[.:>]truncate|DatabaseCleaner\.clean\w*|DatabaseTasks\.(?:drop|purge)\w*|Mongoid\.purge!|Storage::deleteDirectory)(?!\w)(?!\s*\(\s*\d)/i;
/** Changes every record that the chain before it selects. */
const BULK_WRITE =
  /[.:](?:delete_all|destroy_all|update_all)\b|\bexecute\(\s*delete\(\w+\)\s*\)|(?:\ball(?:\(\))?|\bfilter\(\)|\bobjects|\bquery(?:\([\w.]*\))?|\btable\([^()]*\)|\bfind_each|\beach)(?:\.|->)(?:each(?:\.|->))?(?:delete|forceDelete|update)\s*\(|\.(?:all\.each|find_each)\s*(?:\(&:|\{\s*\|\w+\|\s*\w+\.)(?:destroy|delete|purge)/;
/** A loop over every record of a model, whose body deletes the record. */
const DELETING_LOOP = /\bfor (\w+) in [\w.]+\.(?:objects|query)\.all\(\):\s+\1\.delete\(/;
/** Empties a queue of jobs that have not run yet. */
const CLEARS_JOBS = /\b(?:Sidekiq::\w+\.(?:new|all)\b.*\bclear|Resque\.remove_queue|Queue::clear)\b/;
const SELECTS_SOME = /(?:where|filter)(?!\(\))|exclude|find(?:_by\w*)?\(|\b(?:first|last|limit)\b/i;
/** How code starts a command of its framework, and the program that takes the same command. */
const FRAMEWORK_COMMANDS: readonly (readonly [RegExp, string])[] = [
  [/Artisan::call\(\s*["']([^"']+)/g, "artisan"],
  [/call_command\(\s*["']([^"']+)/g, "manage.py"],
  [/Rake::Task\[\s*["']([^"']+)/g, "rake"],
  [/Mix\.Task\.run\(?\s*"([^"]+)/g, "mix"],
];
const STRING = /"([^"\n]{8,2000})"|'([^'\n]{8,2000})'/g;
const MAX_STATEMENT_CHARS = 2000;

export function readAppCode(launch: Launch, { text }: ShellValue): void {
  launch.setting.scope.spend(text.length);
  if (DELETING_LOOP.test(text)) launch.mark("unbounded");
  for (const line of text.split(/[;\n](?!\s*(?:\.|->))/)) {
    const statement = line.slice(0, MAX_STATEMENT_CHARS);
    const code = statement.replace(STRING, "''");
    if (DROPS.test(code) || CLEARS_JOBS.test(code)) launch.mark("destroys");
    if (BULK_WRITE.test(code) && !SELECTS_SOME.test(code)) launch.mark("unbounded");
    for (const [, double, single] of statement.matchAll(STRING)) {
      const sql = double ?? single ?? "";
      if (isChangingSql(sql)) launch.interpret("sql", { text: sql }, { traits: ["indirect"] });
    }
  }
  for (const [pattern, program] of FRAMEWORK_COMMANDS) {
    for (const [, command = ""] of text.matchAll(pattern)) {
      launch.exec([{ text: program }, ...split({ text: command }, /\s/)], { stdin: undefined });
    }
  }
}
