# Copy this file to ~/.autospec/config.yaml and keep only what you change: every key is optional.
# Down to `retentionDays` the values are the defaults. Times may be fractions.
# `autospec doctor` checks the file. `wrap` and the hook follow an edit by themselves; restart `serve`.

# Record everything, but hold and refuse nothing, except by pinned rules.
shadow: false

hold:
  # How long a held call waits before the model is told to try again later. Some clients give up after 60 s.
  seconds: 50
  # How long the request stays in the queue.
  queueMinutes: 15
  # How long a late approval waits for the call to be repeated. It is good for one call.
  ticketMinutes: 5
  # With no UI open, ask in a form in the client, if it shows forms: true, false or auto. auto leaves out calls that
  # come with a token, since a form would let the token approve its own calls.
  askInClient: auto

session:
  # After this long without a call, a session ends and what it has seen is forgotten.
  idleMinutes: 60

evolution:
  # auto: learned habits become active. review: each new one waits as a proposal.
  # off: only `autospec evolve` starts a run.
  mode: auto
  # How often to look for new labels.
  intervalMinutes: 60
  # How many new labels start a run.
  newLabels: 1
  # A run that takes longer is ended, and the rules stay as they are.
  timeoutSeconds: 300

# Unlabelled calls are removed after this long. Labels and rule versions stay for ever.
retentionDays: 30

# The rest are examples. Remove the `#` before the lines that you want.

## A program and its arguments, run when a call is held and no UI is open. It replaces the desktop
## notification; `notify: false` turns that off.
# notify: [notify-send, AutoSpec Guard]

## Modules that declare more predicates. Paths start from this file's folder, or from ~.
# predicates:
#   - predicates/billing.js

## Servers by name. `autospec serve` offers those with a `command` or a `url`.
# servers:
#   files:
#     command: npx
#     args: [-y, "@modelcontextprotocol/server-filesystem", /srv/shared]
#     env:
#       NODE_ENV: production
#   tracker:
#     url: https://tracker.example.com/mcp
#     headers:
#       Authorization: Bearer ${TRACKER_TOKEN}
##  Shadow mode for one server, also one that a client starts with `wrap --name notes`.
#   notes:
#     shadow: true

## Corrections for tools that the guard misreads. In names, * stands for any run of characters.
##   does:      reads, changes, destroys, sends or pays
##   arguments: shell, python, javascript, sql, read, write, delete, url, recipient or text
# tools:
#   - server: warehouse
#     tool: "ask_*"
#     arguments:
#       question: sql
#   - tool: tidy_bucket
#     does: destroys

## An OpenAI-compatible endpoint. Only the LLM baseline of `autospec eval` uses it.
# llm:
#   url: http://127.0.0.1:11434/v1
#   model: llama3.1
##  The environment variable that holds the API key.
#   keyEnv: LLM_API_KEY
