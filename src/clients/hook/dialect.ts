import type { Call } from "../../base/call.ts";
import { InputError } from "../../base/errors.ts";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import type { Config } from "../../config/config.ts";
import type { Audience } from "../../guard/decision.ts";
import type { Folders, HookedClient } from "../client.ts";

/** A call is about to run, has given its result, or is about to be shown at the client's own prompt. */
export type Moment = "call" | "result" | "prompt";

/** What a client tells a hook about a call. */
export interface CallFacts {
  /** The client's name for the tool. */
  readonly tool: string;
  readonly arguments: JsonObject;
  readonly result?: Json;
  readonly cwd?: string;
  /** The project's folder, and then any others that are open. */
  readonly roots: readonly string[];
  readonly sessionId?: string;
  /** The client's id of the call. */
  readonly callId?: string;
  readonly transcript?: string;
}

export interface HookEvent extends CallFacts {
  readonly dialect: Dialect;
  /** The client's name for the event. */
  readonly name: string;
  readonly moment: Moment;
  readonly input: JsonObject;
}

/** `pass` leaves the call to the client's own permissions, and `allow` spares it the client's prompt. */
export type HookReply =
  { readonly action: "pass" } | { readonly action: "allow" | "ask" | "refuse"; readonly message: string };

/** `yes` and `no` are certainly a person's. With `ran` and `refused`, something else may have answered. */
export type PromptAnswer = "yes" | "no" | "ran" | "refused";

/** Finds a call in a transcript: by the client's id, or else by the tool and its arguments. */
export interface CallMatcher {
  readonly callId?: string;
  matches(tool: Json | undefined, args: Json | undefined): boolean;
  /** The rows just before the question. */
  earlierRows(): JsonObject[];
}

export interface HookSurroundings {
  readonly folders: Folders;
  readonly servers: Config["servers"];
}

/** How one client talks to its hooks. */
export interface Dialect {
  readonly client: HookedClient;
  /** Whether the input is this client's, going by what no other client sends. */
  recognises(input: JsonObject): boolean;
  /** The event's name, for a client whose input has no `hook_event_name`. */
  eventName?(input: JsonObject): string;
  readonly moments: Readonly<Record<string, Moment>>;
  /** Throws `InputError`. */
  read(input: JsonObject, name: string): CallFacts;
  /** Tools that only steer the conversation. What a subagent or a skill goes on to do comes as calls of its own. */
  readonly conversationTools: RegExp;
  /** An input with one of those, for `doctor`. */
  readonly probe: JsonObject;
  /** The call to judge, or `undefined` if a proxy or another event of the hook will judge it. */
  callOf(event: HookEvent, surroundings: HookSurroundings): Promise<Call | undefined>;
  /** Never `prompt` where the client would run the call, or hang, in place of asking. */
  audience(event: Pick<HookEvent, "input">): Audience;
  /** What to print, if anything. */
  output(event: HookEvent, reply: HookReply): JsonObject | undefined;
  /** The answer at the client's prompt, from the transcript's rows since the question. `undefined` while it has none. */
  answerIn?(rows: readonly JsonObject[], call: CallMatcher): PromptAnswer | undefined;
  /** After the guard's question, only a person's Yes lets the call run. */
  readonly resultMeansYes?: true;
  /** One process serves many conversations, so a session goes by the conversation's id. */
  readonly sessionPerThread?: true;
  /** It ignores `allow` before a call, and takes it at the `prompt` moment. */
  readonly allowsAtPrompt?: true;
  /** It also runs the hooks in Claude Code's settings. */
  readonly loadsClaudeHooks?: true;
}

export function textOf(value: Json | undefined): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function requiredText(input: JsonObject, key: string): string {
  const text = textOf(input[key]);
  if (text === undefined) throw badInput(`\`${key}\` is missing`);
  return text;
}

/** A call's arguments, which some clients send as JSON inside a string. */
export function requiredArguments(input: JsonObject, key: string): JsonObject {
  const value = typeof input[key] === "string" ? parsedOrText(input[key]) : input[key];
  if (!isObject(value)) throw badInput(`\`${key}\` is not an object`);
  return value;
}

export function parsedOrText(text: string): Json {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The fields that Claude Code introduced, and that Codex and Gemini CLI send too. */
export function commonFacts(input: JsonObject): Omit<CallFacts, "roots"> {
  return {
    tool: requiredText(input, "tool_name"),
    arguments: requiredArguments(input, "tool_input"),
    result: input.tool_response ?? input.error,
    cwd: textOf(input.cwd),
    sessionId: textOf(input.session_id),
    callId: textOf(input.tool_use_id),
    transcript: textOf(input.transcript_path),
  };
}

/** A call to one of the client's own tools, which go under the client's name as their server. */
export function ownCall({ dialect, tool, arguments: args }: HookEvent): Call {
  return { server: dialect.client.name, tool, arguments: args };
}

export function badInput(cause: string): InputError {
  return new InputError(`the hook cannot read its input, as ${cause}`);
}
