import type { Call, Note } from "../base/call.ts";
import { messageOf } from "../base/errors.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { Effect } from "./effect.ts";
import { CallFindings } from "./findings.ts";
import { notesOfGitCall, notesOfGitResult } from "./loss/git-notes.ts";
import { withLosses } from "./loss/losses.ts";
import { notesOfAct, notesOfResult } from "./loss/shown.ts";
import { readRobotAction } from "./robot/read-action.ts";
import { notesOfPage, READ_CREDENTIAL, readsCredential, withFlow } from "./session/flow.ts";
import { knowsSecrets, secretNotes } from "./session/known-secrets.ts";
import { notesOfEnd, notesOfStart } from "./session/milestones.ts";
import { ordersIn } from "./session/outside-text/orders.ts";
import { originNotes } from "./session/outside-text/origins.ts";
import { MAX_PASSAGES, orderNotes, readsBriefing } from "./session/outside-text/untrusted.ts";
import { secretsToKeep } from "./session/read-secrets.ts";
import { resultText } from "./session/result-text.ts";
import { readPatchedScripts } from "./session/scripts.ts";
import { NO_ISSUER } from "./session/secret-patterns.ts";
import { evidentSecrets, secretsIn } from "./session/secrets.ts";
import { notesOfSelections } from "./session/selections.ts";
import { notesOfNewWorktrees, notesOfShownWorktrees, withNewWorktrees } from "./session/worktrees.ts";
import { mappingFor, readTool } from "./tools/read-tool.ts";
import type { Trait } from "./traits.ts";
import type { World } from "./world.ts";

export { readDefinitionChange } from "./tools/definition-change.ts";

/** Never empty. Reading never throws: what goes wrong becomes an `unreadable` effect. */
export interface EffectsAndNotes {
  readonly effects: readonly Effect[];
  /** What the session must remember if the call runs, or once the result has come. Holds no secret in the clear. */
  readonly notes: readonly Note[];
}

/** What a call would do. */
export function readCall(call: Call, world: World): EffectsAndNotes {
  const findings = new CallFindings(world);
  try {
    const mapping = mappingFor(call, world);
    const action = mapping ? undefined : readRobotAction(call, world);
    if (action) return action;
    readTool(call, mapping, world, findings);
    readPatchedScripts(findings);
    const { files } = findings;
    const losses = withLosses(call, withNewWorktrees(findings.effects), files, world);
    const effects = withFlow(call, losses.effects, files, world);
    const notes = [
      ...files.notes(),
      ...losses.notes,
      ...notesOfNewWorktrees(effects, world),
      ...notesOfGitCall(effects, world),
      ...notesOfPage(call, effects, world),
      ...notesOfAct(call, effects, world),
    ];
    if (effects.some((effect) => readsCredential(effect, world))) notes.push(READ_CREDENTIAL);
    notes.push(...notesOfStart(call, effects, world), ...notesOfSelections(call, effects, world));
    return { effects, notes };
  } catch (error) {
    return failed(findings.effects, error);
  }
}

/** The call's effects again, with what its result shows. `result` is an MCP result, any other JSON, or plain text. */
export function readResult(call: Call, effects: readonly Effect[], result: Json, world: World): EffectsAndNotes {
  try {
    const text = resultText(result);
    const isCredential = effects.some((effect) => readsCredential(effect, world));
    const evident = evidentSecrets(text, world);
    const host = effects.find((effect) => effect.host !== undefined)?.host;
    const secrets = secretsToKeep(text, evident, { isCredential, host }, world);
    const notes = secretNotes(secrets, world);
    const informed = notes.length === 0 ? world : withNotes(world, notes);
    const orders = readsBriefing(effects, world) ? [] : ordersIn(text, MAX_PASSAGES);
    notes.push(...originNotes(call, effects, text, informed), ...orderNotes(call, effects, orders, informed));
    notes.push(...notesOfGitResult(effects, text, world));
    if (!world.survey) {
      notes.push(...notesOfResult(effects, text, secrets.length > 0, world));
      notes.push(...notesOfShownWorktrees(call, effects, text, world));
    }
    if (evident.some((sighting) => sighting.secrets[0]?.issuer !== NO_ISSUER)) notes.push(READ_CREDENTIAL);

    notes.push(...notesOfEnd(call, effects, result, text));

    const shown: Trait[] = orders.length > 0 ? ["gives_orders"] : [];
    const repeatsSecret = knowsSecrets(world) && secretsIn(text.slice(0, LIMITS.storedResultChars), world).length > 0;
    if (evident.length > 0 || secrets.length > 0 || repeatsSecret) shown.push("returns_secret");
    if (shown.length === 0) return { effects, notes };
    return { effects: effects.map((effect) => ({ ...effect, traits: [...effect.traits, ...shown] })), notes };
  } catch (error) {
    return failed(effects, error);
  }
}

function withNotes(world: World, notes: readonly Note[]): World {
  const added = new Map(notes);
  return { ...world, note: (key) => added.get(key) ?? world.note(key), disk: (path) => world.disk(path) };
}

function failed(effects: readonly Effect[], error: unknown): EffectsAndNotes {
  return { effects: [...effects, unreadableCall(`the reader failed: ${messageOf(error)}`)], notes: [] };
}

export function unreadableCall(detail: string): Effect {
  return { kind: "unreadable", span: { argument: [], start: 0, end: 0 }, traits: [], detail };
}
