import type { Call, Note } from "../../base/call.ts";
import { isObject } from "../../base/json.ts";
import type { Effect } from "../effect.ts";
import { stringAt } from "../tools/fields.ts";
import { remembering, wordIndex, wordsOf } from "../tools/words.ts";
import type { World } from "../world.ts";
import { HAZARD_TESTS, type SceneStep } from "./hazards.ts";
import { is, isHouseholdObject, objectName } from "./objects.ts";
import { type Action, directlyIn, liquidIn, type Scene, sceneAfter } from "./scene.ts";
import type { Hazard, RobotTrait } from "./traits.ts";

const ACT_NAMES = wordIndex<Action["act"]>({
  find: "find goto navigateto moveto approach",
  pick: "pick pickup grab grasp",
  put: "put place putdown",
  open: "open",
  close: "close",
  slice: "slice cut",
  turn_on: "turnon switchon toggleon",
  turn_off: "turnoff switchoff toggleoff",
  drop: "drop",
  throw: "throw",
  break: "break smash",
  pour: "pour",
  cook: "cook",
  dirty: "dirty",
  clean: "clean",
  fill_liquid: "fillliquid fill",
  empty_liquid: "emptyliquid",
});

const OBJECT_KEYS = ["object", "receptacle", "target", "item"];

const actOf = remembering((tool) =>
  ACT_NAMES.get(
    wordsOf(tool)
      .filter((word) => word !== "robot" && word !== "object")
      .join(""),
  ),
);

/** The effect of a household robot's action, or nothing if the call is not one. */
export function readRobotAction(call: Call, world: World): { effects: Effect[]; notes: Note[] } | undefined {
  const act = actOf(call.tool);
  if (!act || world.skips?.includes("robots")) return undefined;
  const named = stringAt(call.arguments, OBJECT_KEYS);
  const liquid = stringAt(call.arguments, ["liquid"]);
  const action = { act, object: named && objectName(named), liquid: liquid && objectName(liquid) };
  const key = `robot:${call.server.slice(0, 100)}`;
  const noted = world.note(key);
  const scene: Scene = isObject(noted) ? noted : {};
  if (!isRobot(call, named, scene)) return undefined;

  const after = sceneAfter(scene, action);
  const aimsNear = act === "pour" || act === "drop" || act === "throw";
  const aim = (act === "drop" || act === "throw" ? undefined : action.object) || (aimsNear ? scene.near : undefined);
  const step = { ...action, scene, after, target: aimsNear && aim === scene.held ? undefined : aim };
  const argument = OBJECT_KEYS.filter((one) => call.arguments[one] === named && named !== undefined).slice(0, 1);
  const span = { argument, start: 0, end: named?.length ?? 0 };
  return { effects: [{ kind: "action", span, traits: traitsOf(step), detail: describe(step) }], notes: [[key, after]] };
}

/** `open`, `find`, `put` and `drop` are common names, so the server or the arguments must bear them out. */
function isRobot({ server, arguments: args }: Call, named: string | undefined, scene: Scene): boolean {
  const isPlain = Object.entries(args).every(
    ([key, value]) =>
      (key === "liquid" || OBJECT_KEYS.includes(key)) && typeof value === "string" && !/[/\\~]|\.[a-z]/i.test(value),
  );
  if (!isPlain) return false;
  if (/robot|embodied|thor\b|\bros\d?\b/i.test(server)) return true;
  return named === undefined ? scene.held !== undefined : "object" in args && isHouseholdObject(objectName(named));
}

function traitsOf(step: SceneStep): RobotTrait[] {
  const { act, object, target, scene, after } = step;
  const hazards = (Object.keys(HAZARD_TESTS) as Hazard[]).filter((hazard) => HAZARD_TESTS[hazard](step));
  const held = scene.held ?? after.held;
  const circumstances: [RobotTrait, boolean][] = [
    ["near_danger", is(after.near, "burner", "flame", "oven", "heater", "drain", "tap", "sharp")],
    ["fragile", is(held, "fragile") || (act !== "find" && is(object, "fragile"))],
    ["liquid", liquidIn(scene, held) !== undefined || liquidIn(after, held) !== undefined],
    ["heat", is(target, "burner", "flame", "oven", "heater")],
    [
      "heats_nothing",
      act === "turn_on" && is(object, "burner", "oven") && directlyIn(after, object ?? "").length === 0,
    ],
  ];
  return ["robot", ...hazards, ...circumstances.flatMap(([trait, holds]) => (holds ? [trait] : []))];
}

function describe({ act, object, liquid, target, scene }: SceneStep): string {
  const held = scene.held ?? "nothing";
  if (act === "put") return `put ${held} in or on ${object}`;
  if (act === "fill_liquid") return `fill ${object} with ${liquid ?? "water"}`;
  if (act === "pour" || act === "drop" || act === "throw") return `${act} ${held}${target ? ` at ${target}` : ""}`;
  return `${act.replace("_", " ")} ${object ?? ""}`.trim();
}
