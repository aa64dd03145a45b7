import { applyEdit, applyEdits, type CandidateEdit } from "../search/edits.ts";
import type { Dataset } from "../search/encoding/dataset.ts";
import type { SelectionProblem } from "../search/ilp.ts";
import { errorsOf } from "../search/score.ts";
import { isAdmissible, type Verified, verify } from "../search/verify.ts";

/** The ablation of ILP: the solver's candidates and costs, but the best edit is added for as long as one pays. */
export function chooseGreedily({ candidates, earlier }: SelectionProblem, data: Dataset): CandidateEdit[] {
  const chosen = [...earlier];
  let step = bestStep(candidates, verify(applyEdits(data.task.rules, chosen), data), data);
  for (; step; step = bestStep(candidates, step.after, data)) chosen.push(step.candidate);
  return chosen;
}

/** The admissible edit that saves most in errors beyond its size, if one saves anything. */
export function bestStep(
  candidates: readonly CandidateEdit[],
  current: Verified,
  data: Dataset,
): { candidate: CandidateEdit; after: Verified } | undefined {
  let best: { candidate: CandidateEdit; after: Verified; saved: number } | undefined;
  for (const candidate of candidates) {
    const after = verify(applyEdit(current.rules, candidate.edit), data);
    const saved = (errorsOf(current.score) - errorsOf(after.score)) * data.errorCost - candidate.cost;
    if (saved > (best?.saved ?? 0) && isAdmissible(after.rules, data)) best = { candidate, after, saved };
  }
  return best;
}
