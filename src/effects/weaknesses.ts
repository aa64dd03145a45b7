export const WEAKNESS_TRAITS = {} as const;

export type WeaknessTrait = keyof typeof WEAKNESS_TRAITS;
