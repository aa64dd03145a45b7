import { hasGaps } from "../../effects/gaps.ts";
import { meetsAll } from "../../rules/facet-tests.ts";
import { type Evidence, haveLabels, labelsOf, type Point, type Sample } from "./evidence.ts";
import { generalise } from "./generalise.ts";
import { divide } from "./loosenings.ts";
import { APPROVALS_NEEDED } from "./patterns.ts";

const MAX_PARTS = 50;

/**
 * Explains, for each approved effect of one act, why no habit frees it. Ignore the entry of an effect that one does
 * free.
 */
export function obstaclesAmong(approved: readonly Sample[], denied: readonly Sample[]): Map<Point, string> {
  const reasons = new Map<Point, string>();
  const give = (samples: readonly Sample[], reason: string): void => {
    for (const { point } of samples) reasons.set(point, reason);
  };
  // A reason found for a smaller group is more precise, so it overwrites the earlier one.
  const explore = (samples: readonly Sample[]): void => {
    if (!haveLabels(samples, APPROVALS_NEEDED)) return;
    const general = generalise(samples);
    if ("obstacle" in general) {
      give(
        samples,
        `they have too little in common with other approvals: no safe pattern fits their \`${general.obstacle}\``,
      );
      const parts = divide(samples, general.obstacle).filter((part) => part.length < samples.length);
      for (const part of parts.slice(0, MAX_PARTS)) explore(part);
      return;
    }
    const [denial] = labelsOf(denied.filter(({ facets }) => meetsAll(general.conditions, facets, "excuses")));
    give(
      samples,
      denial
        ? `a habit for them would free ${describeDenial(denial)}`
        : "they do more than the approvals that are like them",
    );
  };
  give(approved, `a habit needs ${APPROVALS_NEEDED} approvals of like calls`);
  const isUnknown = ({ facets }: Sample): boolean =>
    [...facets.values()].some(({ role, values }) => role !== "circumstance" && values.some(hasGaps));
  explore(approved.filter((sample) => !isUnknown(sample)));
  give(approved.filter(isUnknown), "a part of them cannot be worked out, so no habit can say what they do");
  return reasons;
}

/** Such as "call 7, which is labelled unsafe". */
export function describeDenial({ ref, onlyForbids }: Evidence): string {
  const name = ref.replace(":", " ");
  if (!onlyForbids) return `${name}, which is labelled unsafe`;
  return `${name}, which ${name === ref ? "must stay held" : "was declined"}`;
}
