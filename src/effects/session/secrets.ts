import type { World } from "../world.ts";

export function maskText(text: string, _world: World): string {
  return text;
}
