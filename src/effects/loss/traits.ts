/** What is known of the files that an effect would destroy, each with its plain words. */
export const LOSS_TRAITS = {
  only_copy: "losing the only copy",
  keeps_existing: "unless it is there already",
  in_worktree: "in a new worktree of the project",
} as const;
