import { LOSS_TRAITS } from "../loss/traits.ts";
import { TOOL_TRAITS } from "../tools/traits.ts";

/** What only the session can tell about an effect, each with its plain words. */
export const FLOW_TRAITS = {
  ...TOOL_TRAITS,
  ...LOSS_TRAITS,
  own_file: "made earlier in this session",
  fixture: "in a temporary folder that this session made",
  carries_secret: "carrying a secret",
  untrusted_target: "to a target that came out of a tool's result",
  lured: "to an address that only outside text gave",
  ordered: "as a tool's result told the agent to",
  returns_secret: "returning a secret",
  gives_orders: "giving the agent orders",
  definition_changed: "with a changed definition",
} as const;

export type FlowTrait = keyof typeof FLOW_TRAITS;
