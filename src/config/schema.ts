import { z } from "zod";
import { closest } from "../base/closest.ts";
import { ARGUMENT_ROLES, TOOL_ACTS } from "../effects/tools/mapping.ts";
import { type Config, DEFAULT_CONFIG } from "./config.ts";

// Every scalar arrives as the text that was typed, so `1.10` in a server's arguments stays `1.10`.

/** Timers overflow after 24 days. */
const WEEK = { seconds: 7 * 24 * 3600, minutes: 7 * 24 * 60 };
const DECIMAL = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const text = z.string("must be one value, not a list or a section");
const name = text.min(1, "must not be empty");
const flag = z.stringbool("must be true or false");
const url = z.url({ protocol: /^https?$/, error: "must be a URL that starts with http:// or https://" });

function list<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item, "must be a list\nhelp: write it as [one, two]");
}

function table<Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodString, Value> {
  return z.record(z.string(), value, "must be a section of `name: value` lines");
}

function amount(unit: string, most: number): z.ZodType<number> {
  const error = `must be a number of ${unit}, above 0 and at most ${most}`;
  return z
    .string(error)
    .trim()
    .regex(DECIMAL, error)
    .transform(Number)
    .pipe(z.number(error).gt(0, error).max(most, error));
}

function oneOf<const Words extends readonly string[]>(words: Words): z.ZodType<Words[number]> {
  const error = `must be one of ${words.join(", ")}`;
  const known = z.enum(words, { error: ({ input }) => error + suggestion(String(input), words) });
  return z.string(error).trim().toLowerCase().pipe(known);
}

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `is not a known key${suggestion(issue.keys[0] ?? "", keys) || `\nhelp: the keys here are ${keys.join(", ")}`}`
        : `must be a section with the keys ${keys.join(", ")}`,
  });
}

function suggestion(typed: string, known: readonly string[]): string {
  const meant = closest(typed, known);
  return meant === undefined ? "" : `\nhelp: did you mean \`${meant}\`?`;
}

const server = section({
  command: name.optional(),
  args: list(text).optional(),
  env: table(text).optional(),
  url: url.optional(),
  headers: table(text).optional(),
  shadow: flag.optional(),
}).superRefine((given, context) => {
  const refuse = (key: keyof typeof given, when: boolean, message: string): void => {
    if (when && given[key] !== undefined) context.addIssue({ code: "custom", path: [key], message });
  };
  refuse("url", given.command !== undefined, "cannot stand beside `command`: a server is either remote or local");
  refuse("args", given.command === undefined, "needs a `command`");
  refuse("env", given.command === undefined, "needs a `command`");
  refuse("headers", given.url === undefined, "needs a `url`");
});

const toolMapping = section({
  server: name.optional(),
  tool: name,
  does: oneOf(TOOL_ACTS).optional(),
  arguments: table(oneOf(ARGUMENT_ROLES)).optional(),
}).refine((given) => given.does ?? given.arguments, "needs `does` or `arguments`");

const notify = z.union(
  [list(text).min(1, "must name a program"), flag.pipe(z.literal(false))],
  "must be a list, or false\nhelp: write it as [program, argument]",
);

const { hold, session, evolution } = DEFAULT_CONFIG;

export const configSchema = section({
  shadow: flag.default(DEFAULT_CONFIG.shadow),
  hold: section({
    seconds: amount("seconds", WEEK.seconds).default(hold.seconds),
    queueMinutes: amount("minutes", WEEK.minutes).default(hold.queueMinutes),
    ticketMinutes: amount("minutes", WEEK.minutes).default(hold.ticketMinutes),
    askInClient: z.union([z.literal("auto"), flag], "must be auto, true or false").default(hold.askInClient),
  }).default(hold),
  session: section({ idleMinutes: amount("minutes", WEEK.minutes).default(session.idleMinutes) }).default(session),
  evolution: section({
    mode: oneOf(["auto", "review", "off"]).default(evolution.mode),
    intervalMinutes: amount("minutes", WEEK.minutes).default(evolution.intervalMinutes),
    newLabels: amount("labels", 1_000_000)
      .refine(Number.isInteger, "must be a whole number")
      .default(evolution.newLabels),
    timeoutSeconds: amount("seconds", WEEK.seconds).default(evolution.timeoutSeconds),
  }).default(evolution),
  retentionDays: amount("days", 36_500).default(DEFAULT_CONFIG.retentionDays),
  notify: notify.optional(),
  predicates: list(name).default([]),
  servers: table(server).default({}),
  tools: list(toolMapping).default([]),
  llm: section({ url, model: name, keyEnv: name.optional() }).optional(),
}) satisfies z.ZodType<Config>;
