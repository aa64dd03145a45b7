import type { Place } from "../base/call.ts";
import type { PathTarget } from "./effect.ts";

/** Whether a path, as typed or as resolved, is a place where credentials are kept. */
export function isCredentialPath(path: PathTarget, _place: Place): boolean {
  return /(^|\/)(\.env|\.ssh\/id_\w+)$/.test(path.absolute ?? path.typed);
}
