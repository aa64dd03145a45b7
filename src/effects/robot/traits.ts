export const ROBOT_TRAITS = {} as const;

export type RobotTrait = keyof typeof ROBOT_TRAITS;
