import type { Rule } from "../../rules/rule.ts";
import { type CandidateEdit, type Edit, hasLiteral, loosens } from "./edits.ts";
import { forEachShared, has } from "./encoding/bit-set.ts";
import type { Dataset } from "./encoding/dataset.ts";
import type { Solver } from "./solver.ts";

/**
 * A hypothesis is a set of edits to the initial rules. A *firing* is a rule on an event: it happens if all edits that
 * it needs are used, and none that cuts it. The cost is size plus errors, so a wrong label is paid for, not fitted.
 */
const PROGRAM = `
{ use(H) : cost(H, _) }.
off(F) :- needs(F, H), not use(H).
off(F) :- cuts(H, F), use(H).
flagged(E) :- fires(F, E), not off(F).
:- catches(E), not flagged(E).
:- passes(E), flagged(E).
:- limit(G, N), #count { H : use(H), among(H, G) } > N.
:~ use(H), cost(H, C). [C, edit, H]
:~ unsafe(E, W), not flagged(E). [W, example, E]
:~ safe(E, W), flagged(E). [W, example, E]
#show. #show H : use(H).
`;

/** What one iteration has to decide. */
export interface SelectionProblem {
  readonly candidates: readonly CandidateEdit[];
  /** Those of the candidates that the last iteration chose. */
  readonly earlier: readonly CandidateEdit[];
  /** How many of the others may be chosen. */
  readonly mostNew?: number | undefined;
}

/**
 * The cheapest set of candidates, judged on all labels. It keeps every rule's examples, and leaves each rule something
 * to check.
 */
export async function learnIlp(
  choice: SelectionProblem,
  data: Dataset,
  { solver, signal }: { solver: Solver; signal?: AbortSignal | undefined },
): Promise<CandidateEdit[]> {
  const { candidates } = choice;
  const edits = candidates.map(({ edit }) => edit);
  const firings = new Firings(edits, data);
  const facts = [
    ...candidates.map(({ cost }, index) => `cost(${index}, ${cost}).`),
    ...firings.facts,
    ...labelFacts(firings, data),
    ...ruleExampleFacts(firings, data),
    ...limitFacts(choice, data),
  ];
  const chosen = new Set((await solver.optimise(PROGRAM + facts.join("\n"), signal)).map(Number));
  return candidates.filter((_, index) => chosen.has(index));
}

/** The firing that no edit affects. */
const CERTAIN = 0;

/** Every firing that some hypothesis could have. Firings that depend on the same edits in the same way share an id. */
class Firings {
  readonly facts: string[] = [];
  private readonly ids = new Map([["", CERTAIN]]);
  private readonly byEvent: { rule: string; id: number }[][];

  constructor(
    private readonly edits: readonly Edit[],
    private readonly data: Dataset,
  ) {
    this.byEvent = Array.from({ length: data.encoding.eventCount }, () => []);
    for (const rule of data.task.rules) if (rule.enforce !== "none") this.add(rule, []);
    for (const [index, edit] of edits.entries()) if (edit.operator === "AddDisjunct") this.add(edit.branch, [index]);
  }

  /** The firings on any of these events, of all rules or of one. */
  on(events: readonly number[], only?: string): number[] {
    const ids = new Set<number>();
    for (const event of events) {
      for (const { rule, id } of this.byEvent[event] ?? []) if (only === undefined || rule === only) ids.add(id);
    }
    return [...ids].sort((a, b) => a - b);
  }

  private add(rule: Rule, addedBy: readonly number[]): void {
    const own = this.edits.flatMap((edit, index) =>
      edit.operator !== "AddDisjunct" && edit.rule === rule.id
        ? { index, literal: edit.literal, cuts: loosens(edit), column: this.data.column(edit.literal) }
        : [],
    );
    const droppable = { check: own.filter(({ cuts }) => !cuts).map(({ literal }) => literal) };
    const widest = this.data.eventsFiring({ ...rule, check: rule.check.filter((one) => !hasLiteral(droppable, one)) });
    forEachShared(widest, widest, (event) => {
      const [needs, cutters] = [[...addedBy], [] as number[]];
      for (const { index, cuts, column } of own) if (!has(column, event)) (cuts ? cutters : needs).push(index);
      this.byEvent[event]?.push({ rule: rule.id, id: this.idOf(needs, cutters) });
    });
  }

  private idOf(needs: readonly number[], cutters: readonly number[]): number {
    const key = needs.length + cutters.length === 0 ? "" : `${needs} ${cutters}`;
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    const id = this.ids.size;
    this.ids.set(key, id);
    if (needs.length > 0) this.facts.push(`needs(${id}, ${anyOf(needs)}).`);
    if (cutters.length > 0) this.facts.push(`cuts(${anyOf(cutters)}, ${id}).`);
    return id;
  }
}

/** Merges examples that have the same firings, and leaves out those whose verdict no edit can change. */
function labelFacts(firings: Firings, data: Dataset): string[] {
  const groups = new Map<string, number>();
  for (const { events, safe, unsafe, alwaysAsks } of data.examples) {
    const ids = firings.on(events);
    if (alwaysAsks || ids.length === 0 || ids.includes(CERTAIN)) continue;
    groups.set(anyOf(ids), (groups.get(anyOf(ids)) ?? 0) + unsafe - safe);
  }
  return [...groups].flatMap(([ids, excess], example) => [
    `fires(${ids}, ${example}).`,
    `${excess > 0 ? "unsafe" : "safe"}(${example}, ${Math.abs(excess) * data.errorCost}).`,
  ]);
}

function ruleExampleFacts(firings: Firings, data: Dataset): string[] {
  return data.task.rules.flatMap((rule, position) =>
    data.bindingExamples(rule.id).flatMap(({ expects, events }, index) => {
      const ids = firings.on(events, rule.id);
      const example = `own(${position}, ${index})`;
      return ids.length === 0 ? [] : `fires(${anyOf(ids)}, ${example}). ${expects}(${example}).`;
    }),
  );
}

function limitFacts({ candidates, earlier, mostNew }: SelectionProblem, data: Dataset): string[] {
  const limit = (group: string, most: number, isMember: (candidate: CandidateEdit) => boolean): string[] => {
    const members = candidates.flatMap((candidate, index) => (isMember(candidate) ? index : []));
    return members.length > 0 ? [`limit(${group}, ${most}). among(${anyOf(members)}, ${group}).`] : [];
  };
  return [
    ...data.task.rules.flatMap(({ id, check }, position) =>
      limit(`dropped(${position})`, check.length - 1, ({ edit }) => edit.operator === "Relax" && edit.rule === id),
    ),
    ...(mostNew === undefined ? [] : limit("new", mostNew, (candidate) => !earlier.includes(candidate))),
  ];
}

/** clingo expands a fact with this term into one for each member. */
const anyOf = (members: readonly number[]): string => `(${members.join(";")})`;
