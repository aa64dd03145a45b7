/** Every command by group, with its summary. Its file is `commands/GROUP/NAME.ts`, loaded only when it is run. */
export const COMMANDS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "Set up": {
    scan: "See what the rules would have held in your agents' past sessions",
    demo: "Watch the whole loop on a scratch folder",
    init: "Put a client's servers and own tools behind the guard, or take them out again",
    doctor: "Check the store, rules, config, hooks and wrapped servers",
    login: "Sign in to a remote server with OAuth",
  },
  Guard: {
    wrap: "Guard one server for a stdio client",
    serve: "Guard servers over HTTP",
    hook: "Guard an agent's own tools, as its hook",
  },
  Review: {
    ui: "Open the terminal UI",
    pending: "List the held calls",
    approve: "Let held calls run, and label them safe",
    deny: "Refuse held calls, and label them unsafe",
    log: "List the recorded calls",
    stats: "Count calls, prompts and refusals by day, rule and client",
    label: "Label a past call or session, or take a label back",
    resume: "Resume a halted session",
  },
  Rules: {
    rules: "Show, edit or load the active rules",
    predicates: "List the predicates that rules can use",
    check: "Judge a call or a trace file, without running anything",
    history: "List the rule versions, or explain one",
    diff: "Compare two rule versions",
    rollback: "Make a new version equal to an old one",
    replay: "Show which past calls other rules would decide differently",
  },
  Learn: {
    habits: "List what was learned or granted, or forget a habit",
    evolve: "Evolve the rules from the labels",
    proposals: "List the revisions that wait for a person",
    accept: "Make a proposal the active version",
    reject: "Turn a proposal down",
    eval: "Measure rules and baselines on labelled traces",
    import: "Add labelled traces to the store",
    export: "Write out the labelled traces",
  },
  Operate: {
    backup: "Copy the store while it is in use",
    migrate: "Move a SQLite store to PostgreSQL",
    token: "Add, list or revoke the tokens of `serve`",
  },
};
