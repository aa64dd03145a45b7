import type { Effect, PathTarget } from "../effect.ts";
import type { KnownFile } from "../scope.ts";
import type { World } from "../world.ts";

/** The files that a session has made, as they stand at each point of one call. */
export class SessionFiles {
  private readonly written = new Map<string, KnownFile>();

  constructor(readonly world: World) {}

  get(path: PathTarget): KnownFile | undefined {
    return this.written.get(path.absolute ?? "");
  }

  /** Takes in the call's next effect, and gives it back with what the session knows of its file. */
  track(effect: Effect): Effect {
    if (effect.kind === "write" && effect.path?.absolute) {
      const downloaded = effect.traits.includes("downloaded");
      this.written.set(effect.path.absolute, { content: effect.content, downloaded });
    }
    return effect;
  }
}
