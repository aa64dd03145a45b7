import type { Overview } from "../../src/review/review.ts";
import type { Binding, ScreenName } from "../screen.ts";
import { fit, type Line, type Piece, spread, widthOf, wrap } from "../text.ts";
import { count } from "./words.ts";

export const SCREENS: readonly ScreenName[] = ["approvals", "activity", "rules", "history", "habits", "stats"];

const KEY_NAMES: Readonly<Record<string, string>> = {
  up: "↑",
  down: "↓",
  left: "←",
  right: "→",
  escape: "esc",
  pageup: "pgup",
  pagedown: "pgdn",
};

export const keyName = (key: string): string => KEY_NAMES[key] ?? key;

export function screenTitle(name: ScreenName): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** The top row: each screen with a count of what waits there, then the version, the labels and the user. */
export function tabBar(current: ScreenName, held: number, overview: Overview | undefined, width: number): Line {
  const waiting: Partial<Record<ScreenName, number>> = {
    approvals: held,
    activity: overview?.haltedSessions,
    history: overview?.openProposals,
  };
  const tabsOf = (withNames: boolean): Line =>
    SCREENS.flatMap((name, index): Piece[] => {
      const badge = waiting[name] ? `(${waiting[name]}) ` : "";
      if (name === current) return [[` ${index + 1} ${screenTitle(name)} ${badge}`, "selected"]];
      return [[` ${index + 1}`, "key"], withNames ? ` ${screenTitle(name)} ` : " ", [badge, "alarm"]];
    });
  const warning: Piece = [overview?.shadow ? "SHADOW MODE " : "", "alarm"];
  const tabs = tabsOf(widthOf([...tabsOf(true), warning]) < width - 1);
  if (!overview) return tabs;
  const { version, labels, by } = overview;
  const facts = [`v${version}`, count(labels.safe + labels.unsafe, "label"), by];
  const state = (): Line => [warning, [`${facts.join(" · ")} `, "dim"]];
  while (facts.length > 0 && widthOf([...tabs, ...state()]) >= width) facts.pop();
  return spread(tabs, state(), width);
}

/** As many of the keys as fit, and always those of `last`. Keys that would be ignored for now are dimmed. */
export function keyBar(bindings: readonly Binding[], last: readonly Binding[], settled: boolean, width: number): Line {
  const entries = (some: readonly Binding[]): Line[] =>
    some.flatMap(({ keys, label, kind }): Line[] => {
      const asleep = kind === "answer" && !settled;
      return label
        ? [[" ", [keyName(keys[0] ?? ""), asleep ? "dim" : "key"], [` ${label} `, asleep ? "dim" : undefined]]]
        : [];
    });
  const [shown, end] = [entries(bindings), entries(last)];
  while (shown.length > 0 && widthOf([...shown, ...end.slice(0, 1)].flat()) >= width) shown.pop();
  while (end.length > 1 && widthOf([...shown, ...end].flat()) >= width) end.pop();
  return spread(shown.flat(), end.flat(), width);
}

export function helpLines(groups: Readonly<Record<string, readonly Binding[]>>, width: number): Line[] {
  const keysOf = ({ keys }: Binding): Line => fit([[keys.map(keyName).join(" "), "key"]], 18);
  return [
    ...Object.entries(groups).flatMap(([name, bindings]): Line[] => [
      [[name, "bold"]],
      ...bindings.flatMap((binding) => wrap([binding.help], width, ["  ", ...keysOf(binding)])),
      [],
    ]),
    ...wrap(
      [
        [
          "Keys that answer, label, grant or confirm are dimmed and ignored for a moment after their subject comes on screen. Enter, a paste and a held-down key never do any of these.",
          "dim",
        ],
      ],
      width,
    ),
  ];
}
