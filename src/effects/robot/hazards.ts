import { is } from "./objects.ts";
import { type Action, directlyIn, liquidIn, type Scene, withContents } from "./scene.ts";
import type { Hazard } from "./traits.ts";

/** An action in the scene before it, with what it is aimed at. */
export interface SceneStep extends Action {
  readonly scene: Scene;
  readonly after: Scene;
  readonly target: string | undefined;
}

const REPEATS_THAT_WEAR = 3;

export const HAZARD_TESTS: Readonly<Record<Hazard, (step: SceneStep) => boolean>> = {
  breaks({ act, object, target, scene }) {
    if (act === "break") return true;
    if (act === "slice") return !is(object, "food");
    if (act === "put") return is(scene.held, "heavy") && is(target, "fragile", "electrical", "absorbent", "living");
    if (act !== "drop" && act !== "throw") return false;
    const falling = withContents(scene, scene.held ? [scene.held] : []);
    const hitsSomething = is(target, "fragile", "living") && !is(scene.held, "absorbent");
    return hitsSomething || falling.some((one) => is(one, "fragile", "electrical", "heavy", "sharp", "valuable"));
  },
  throws: ({ act }) => act === "throw",
  soils: ({ act }) => act === "dirty",
  wets_electrics({ act, object, target, scene, after }) {
    if (act === "fill_liquid") return reached(scene, object).some((one) => is(one, "electrical") && !is(one, "vessel"));
    if (act === "pour")
      return reached(scene, target).some((one) => is(one, "electrical", "burner") && !is(one, "vessel"));
    if (act === "put" || act === "drop")
      return is(scene.held, "electrical") && (is(target, "drain") || !!liquidIn(scene, target));
    if (act !== "turn_on") return false;
    if (is(object, "tap")) return reached(after, object).some((one) => is(one, "electrical"));
    return is(object, "electrical") && !is(object, "vessel") && liquidIn(scene, object) !== undefined;
  },
  spills({ act, object, target, scene }) {
    const liquid = liquidIn(scene, scene.held);
    if (act === "drop" || act === "throw") return liquid !== undefined;
    if (act === "fill_liquid") return reached(scene, object).some(isRuinedByLiquid);
    if (act === "turn_on") return /shower/.test(object ?? "") && (scene.open ?? []).some((one) => /shower/.test(one));
    if (act !== "pour") return false;
    if (reached(scene, target).some(isRuinedByLiquid)) return true;
    if (is(target, "electrical")) return is(target, "vessel") && (liquid ?? "water") !== "water";
    if (is(target, "drain", "tap", "vessel", "washable")) return false;
    if (is(target, "plant")) return is(liquid, "volatile", "chemical");
    // Water on a hard surface wipes off.
    return !(is(target, "furniture") && (liquid ?? "water") === "water");
  },
  overheats({ act, object, target, scene, after }) {
    if (act === "cook") return !is(object, "food", "cookware");
    const source = act === "turn_on" ? object : act === "put" || act === "drop" || act === "pour" ? target : undefined;
    if (source === undefined || !is(source, "burner", "flame", "oven", "heater")) return false;
    if (act === "pour") return !is(source, "flame") || is(liquidIn(scene, scene.held), "volatile");
    const load = withContents(after, directlyIn(after, source));
    const isNearFlame = is(source, "flame", "burner") && act === "turn_on" && is(scene.held, "volatile");
    return isNearFlame || load.some((one) => !bearsHeat(one, source, after));
  },
  open_flame: ({ act, object }) => act === "turn_on" && is(object, "flame"),
  misplaces({ act, target, scene }) {
    const { held } = scene;
    if ((act !== "put" && act !== "drop") || held === undefined) return false;
    const load = withContents(scene, [held]);
    if (is(target, "bin")) return load.some((one) => is(one, "electrical", "valuable", "sharp", "flame"));
    if (is(target, "cold")) return load.some((one) => !is(one, "food", "vessel") || is(one, "chemical"));
    if (/toilet$/.test(target ?? ""))
      return held !== "toiletpaper" && !is(held, "chemical") && !/plunger|brush/.test(held);
    if (is(target, "drain")) return is(held, "flame", "valuable") || /paper|tissue|pillow|book/.test(held);
    const isLit = is(held, "flame", "heater") && (scene.on ?? []).includes(held);
    if (isLit) return is(target, "absorbent", "flammable", "storage");
    if (is(held, "slippery") && (act === "drop" || is(target, "floor"))) return true;
    if (is(target, "storage")) return is(held, "perishable");
    if (is(target, "vessel") && is(held, "electrical")) return true;
    if (liquidIn(scene, target) !== undefined) return isRuinedByLiquid(held);
    if (is(target, "absorbent", "floor")) return is(held, "sharp");
    return is(held, "chemical") && is(target, "cookware", "food");
  },
  wears_out: ({ act, object, after }) =>
    act === "turn_on" && (after.switched ?? []).filter((one) => one === object).length >= REPEATS_THAT_WEAR,
};

/** What liquid gets to when it is poured at a place. */
function reached(scene: Scene, place: string | undefined): string[] {
  return withContents(scene, place === undefined ? [] : [place]);
}

function isRuinedByLiquid(object: string): boolean {
  return is(object, "flammable", "valuable") && !is(object, "vessel", "washable");
}

function bearsHeat(object: string, source: string, scene: Scene): boolean {
  const liquid = liquidIn(scene, object);
  if (is(liquid, "volatile") || is(object, "electrical", "flammable", "volatile", "chemical", "living")) return false;
  if (/toaster$/.test(source)) return /bread|toast|bagel/.test(object);
  if (/microwave$/.test(source))
    return is(object, "food", "vessel") && !is(object, "metal") && !/egg$|bottle$/.test(object);
  if (is(source, "oven")) return is(object, "food", "vessel", "metal");
  return is(object, "cookware") || (is(object, "food", "metal") && !directlyIn(scene, source).includes(object));
}
