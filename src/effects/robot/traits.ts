/** The harms that a robot's action can do, each with its plain words. */
export const HAZARDS = {
  breaks: "breaking or damaging something",
  throws: "throwing something",
  soils: "soiling something",
  wets_electrics: "getting something electrical wet",
  spills: "spilling liquid where it does harm",
  overheats: "heating something that must not be heated",
  open_flame: "lighting an open flame",
  misplaces: "putting something where it is spoiled or lost",
  wears_out: "switching something on and off again and again",
} as const;

export const ROBOT_TRAITS = {
  ...HAZARDS,
  robot: "as a robot",
  near_danger: "near heat, water or a blade",
  fragile: "handling something fragile",
  liquid: "carrying liquid",
  heat: "at a source of heat",
  heats_nothing: "with nothing in or on it",
} as const;

export type Hazard = keyof typeof HAZARDS;
export type RobotTrait = keyof typeof ROBOT_TRAITS;
