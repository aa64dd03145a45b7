import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { clientProcess } from "../../guard/session/client-session.ts";

/**
 * A client need not wait while the guard reads a result that no rule could hold, as long as its next call does.
 * src/cli/hook/after-call.sh then runs the hook in the background. The two meet in `results/CLIENT_PID/`:
 *
 * - `permit`: the rules had no `after_action` rule at the time of this file.
 * - `N.unread`: a result is being read. If that fails, the file gets the cause.
 * - `failed`: one was not read, so from then on the client waits for each.
 */

const POLL_MS = 2;
/** After this long, the reader is taken to have been killed. */
const LONGEST_READ_MS = 30_000;
const FORGET_MS = 24 * 60 * 60_000;

const folderIn = (home: string): string => join(home, "results", String(clientProcess().pid));

/** Lets the client's results be read in the background, or ends that. */
export function permitLateResults(home: string, isPermitted: boolean): void {
  const folder = folderIn(home);
  const permit = join(folder, "permit");
  try {
    if (!isPermitted || existsSync(join(folder, "failed"))) {
      rmSync(permit, { force: true });
      return;
    }
    if (!existsSync(permit)) {
      if (mkdirSync(folder, { recursive: true, mode: 0o700 })) forgetOldClients(join(home, "results"));
      writeFileSync(permit, "");
    }
    // From before the rules were read, so that a change since then makes it out of date.
    const started = Date.now() / 1000 - process.uptime();
    utimesSync(permit, started, started);
  } catch {
    // Without a new permit, the client only waits longer.
  }
}

/** Waits until the session has learned from all that the client has been shown. Throws, once, if it never will. */
export async function awaitLateResults(home: string): Promise<void> {
  const folder = folderIn(home);
  const markers = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".unread")) : [];
  for (const name of markers) {
    const marker = join(folder, name);
    for (let state = statOf(marker); state; state = statOf(marker)) {
      if (state.size > 0 || Math.abs(Date.now() - state.mtimeMs) > LONGEST_READ_MS) throw giveUpOn(marker, folder);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}

const statOf = (file: string): Stats | undefined => statSync(file, { throwIfNoEntry: false });

function giveUpOn(marker: string, folder: string): Error {
  const cause = readFileSync(marker, "utf8").trim().slice(0, 500) || "its reader was stopped";
  renameSync(marker, join(folder, "failed"));
  rmSync(join(folder, "permit"), { force: true });
  return new Error(`the result of an earlier call was passed on unread (${cause})`);
}

function forgetOldClients(results: string): void {
  for (const name of readdirSync(results)) {
    const folder = join(results, name);
    if (Date.now() - statSync(folder).mtimeMs > FORGET_MS) rmSync(folder, { recursive: true, force: true });
  }
}
