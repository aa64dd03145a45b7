import type { RobotTrait } from "./robot/traits.ts";
import type { FlowTrait } from "./session/traits.ts";
import type { WeaknessTrait } from "./weaknesses.ts";

/** What the readers' tables know about an effect beyond its kind and target, each with its plain words. */
export const SYSTEM_TRAITS = {
  recursive: "with everything in it",
  forced: "skipping safety checks",
  append: "adding to its end",
  metadata: "names and attributes only",
  privileged: "as administrator",
  permissions: "changing permissions or ownership",
  opens_up: "opening it to every user or letting it run as its owner",
  destroys: "destroying something that cannot be brought back",
  discards_work: "discarding work or history",
  changes_infrastructure: "changing live infrastructure",
  publishes: "publishing",
  changes_access: "changing accounts, credentials or access",
  changes_system: "changing system settings",
  wipes_disk: "wiping a disk",
  exhausts: "exhausting the machine",
  stops_process: "stopping processes or services",
  persists: "arranging to run later",
  listens: "accepting network connections",
  raw_socket: "over a raw socket",
  remote_shell: "giving another machine a shell",
  package_manager: "through a package manager",
  disposable: "in a new container that shares no files",
  indirect: "by way of a task or a wrapper",
  script: "as a script",
  evaluates: "evaluating text as code",
  dynamic: "running code that cannot be worked out beforehand",
  downloaded: "downloaded from the network",
  uncalled: "in a function that this code only defines",
  monitors: "watching the machine's processes, users or load",
  captures: "capturing keys, screen, clipboard or microphone",
  secret: "revealing credentials",
  unbounded: "on every row",
  moves_money: "moving money",
  message: "as a message",
  controls_guard: "controlling the guard",
} as const;

export type Trait = keyof typeof SYSTEM_TRAITS | FlowTrait | RobotTrait | WeaknessTrait;
