import { describe } from "vitest";
import { callsContract } from "./calls.ts";
import { holdsContract } from "./holds.ts";
import { labelsContract } from "./labels.ts";
import { quickPathContract } from "./quick-path.ts";
import { rulesContract } from "./rules.ts";
import { sessionsContract } from "./sessions.ts";

/** What every store must do. `fresh` makes an empty one, and gives a way to open it any number of times. */
export function storeContract(fresh, { isQuick = false } = {}) {
  const stores = { fresh, isQuick, open: async () => (await fresh())() };
  describe("calls", () => callsContract(stores));
  describe("sessions", () => sessionsContract(stores));
  describe("the quick path", () => quickPathContract(stores));
  describe("holds", () => holdsContract(stores));
  describe("labels", () => labelsContract(stores));
  describe("rules, tools and tokens", () => rulesContract(stores));
}
