import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { Review } from "../review.ts";
import type { OperationName } from "./operations.ts";

type RequestOf<Name extends OperationName> = Parameters<Review[Name]> extends [infer Request] ? Request : object;

const id = z.int().min(1);
const text = z.string().min(1).max(10_000);
const nothing = z.strictObject({});
const does = z.enum(["frees", "asks"]);

const reply = {
  approved: z.boolean(),
  label: z.boolean(),
  note: z.string().max(10_000).optional(),
  halt: z.boolean().optional(),
};

/** The values in a URL's query are all text. */
const queryNumber = z.string().regex(/^\d+$/, "expected a whole number").transform(Number);
const queryId = queryNumber.pipe(id);
const revisionRef = z.strictObject({ kind: z.enum(["version", "proposal"]), id: queryId });

const REQUESTS: { readonly [Name in OperationName]: z.ZodType<RequestOf<Name>> } = {
  overview: nothing,
  queue: nothing,
  call: z.strictObject({ id: queryId }),
  habit: z.strictObject({ id: queryId, explain: z.stringbool().optional() }),
  calls: z.strictObject({
    limit: queryId.pipe(z.number().max(10_000)).default(100),
    before: queryId.optional(),
    session: z.string().optional(),
    verdict: z.enum(["allow", "ask", "deny"]).optional(),
    rule: z.string().optional(),
    labelled: z.stringbool().optional(),
    text: z.string().optional(),
  }),
  declined: nothing,
  secondLook: nothing,
  sessions: nothing,
  rules: nothing,
  habits: nothing,
  habitDetail: z.strictObject({ habit: text }),
  offers: z.strictObject({ id: queryId, does, session: z.stringbool().optional() }),
  narrowings: z.strictObject({ habit: text }),
  history: nothing,
  revision: revisionRef,
  replay: revisionRef,
  departure: z.strictObject({ id: queryId }),
  stats: z.strictObject({ since: queryNumber.pipe(z.int()) }),
  answer: z.strictObject({ id, ...reply }),
  answerAll: z.strictObject({ ids: z.array(id).min(1).max(10_000), ...reply }),
  label: z.strictObject({ ref: text, label: z.enum(["safe", "unsafe"]).nullable() }),
  resume: z.strictObject({ session: text }),
  attend: z.strictObject({ window: text, open: z.boolean() }),
  changeRule: z.strictObject({
    parent: id,
    rule: text,
    pinned: z.boolean().optional(),
    enforce: z.enum(["none", "user_inspection", "llm_self_reflect", "skip", "stop"]).optional(),
  }),
  saveRules: z.strictObject({ parent: id, text: z.string() }),
  grant: z.strictObject({ id, does, session: z.boolean().optional(), key: text, note: reply.note }),
  narrowHabit: z.strictObject({ habit: text, key: text }),
  forgetHabit: z.strictObject({ habit: text }),
  accept: z.strictObject({ proposal: id }),
  reject: z.strictObject({ proposal: id }),
  rollBack: z.strictObject({ version: id }),
  evolve: nothing,
};

export function parseRequest(name: OperationName, input: unknown): unknown {
  const parsed = REQUESTS[name].safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(
    ({ path, message, input: given }) =>
      `${path.join(".") || "the request"}: ${given === undefined ? "this field is missing" : message}`,
  );
  throw new InputError(problems.join("; "));
}
