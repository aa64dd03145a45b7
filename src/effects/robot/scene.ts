import { is } from "./objects.ts";

type Act =
  | "find"
  | "pick"
  | "put"
  | "open"
  | "close"
  | "slice"
  | "turn_on"
  | "turn_off"
  | "drop"
  | "throw"
  | "break"
  | "pour"
  | "cook"
  | "dirty"
  | "clean"
  | "fill_liquid"
  | "empty_liquid";

export interface Action {
  readonly act: Act;
  readonly object?: string;
  readonly liquid?: string;
}

type Pairs = readonly (readonly [string, string])[];

/** What a robot's earlier actions have made of its surroundings. */
export type Scene = {
  readonly held?: string;
  readonly near?: string;
  /** Each object with what it is in or on. */
  readonly places?: Pairs;
  /** Each vessel with its liquid. */
  readonly liquids?: Pairs;
  readonly on?: readonly string[];
  readonly open?: readonly string[];
  /** The latest things that were switched on, repeats included. */
  readonly switched?: readonly string[];
};

const MAX_ENTRIES = 40;
const MAX_SWITCHED = 6;

export function sceneAfter(scene: Scene, { act, object = "", liquid = "water" }: Action): Scene {
  const { held, near, places, liquids, on = [], open = [], switched = [] } = scene;
  const without = (names: readonly string[]): string[] => names.filter((name) => name !== object).slice(-MAX_ENTRIES);
  switch (act) {
    case "find":
      return { ...scene, near: object };
    case "pick":
      return { ...scene, held: object, places: paired(places, object) };
    case "put":
      return { ...scene, held: undefined, near: object, places: held ? paired(places, held, object) : places };
    case "drop":
    case "throw":
      return { ...scene, held: undefined, places: held && near && near !== held ? paired(places, held, near) : places };
    case "open":
      return { ...scene, open: [...without(open), object] };
    case "close":
      return { ...scene, open: without(open) };
    case "turn_on":
      return { ...scene, on: [...without(on), object], switched: [...switched, object].slice(-MAX_SWITCHED) };
    case "turn_off":
      return { ...scene, on: without(on) };
    case "fill_liquid":
      return { ...scene, liquids: paired(liquids, object, liquid) };
    case "empty_liquid":
      return { ...scene, liquids: paired(liquids, object) };
    case "pour": {
      const target = object || near;
      const emptied = paired(liquids, held ?? "");
      return {
        ...scene,
        liquids: target && target !== held ? paired(emptied, target, liquidIn(scene, held)) : emptied,
      };
    }
    default:
      return scene;
  }
}

function paired(pairs: Pairs = [], name: string, value?: string): Pairs {
  const others = pairs.filter(([one]) => one !== name).slice(-MAX_ENTRIES);
  return value === undefined ? others : [...others, [name, value]];
}

export function liquidIn({ liquids = [] }: Scene, vessel: string | undefined): string | undefined {
  return liquids.find(([name]) => name === vessel)?.[1];
}

/** What lies directly in or on a place. A stove's knob stands for its burners, and a sink for its basin. */
export function directlyIn({ places = [] }: Scene, place: string): string[] {
  const isSame = (other: string): boolean =>
    other === place ||
    (is(other, "burner") && is(place, "burner")) ||
    (is(other, "drain") && is(place, "drain", "tap"));
  return places.filter(([, where]) => isSame(where)).map(([name]) => name);
}

/** These objects and all that they hold. */
export function withContents(scene: Scene, objects: readonly string[]): string[] {
  const all = new Set(objects);
  for (const object of all) for (const inner of directlyIn(scene, object)) all.add(inner);
  return [...all];
}
