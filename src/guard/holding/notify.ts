import { spawn } from "node:child_process";
import { visible } from "../../base/visible.ts";
import type { NewCall } from "../../store/records.ts";

const SHOWN_CHARS = 200;
/** A burst of held calls makes one desktop notification. */
const QUIET_MS = 3000;

const WINDOWS_BALLOON = `Add-Type -AssemblyName System.Windows.Forms, System.Drawing
$icon = New-Object System.Windows.Forms.NotifyIcon -Property @{ Icon = [System.Drawing.SystemIcons]::Warning; Visible = $true }
$icon.ShowBalloonTip(8000, 'AutoSpec Guard', $env:AUTOSPEC_MESSAGE, 'Warning'); Start-Sleep 8; $icon.Dispose()`;
const MAC_SCRIPT =
  'on run words_given\ndisplay notification (item 1 of words_given) with title "AutoSpec Guard"\nend run';

let quietUntil = 0;

/**
 * Runs the user's `notify` command for a held call, with one line about it as the last argument and in
 * `AUTOSPEC_MESSAGE`. No shell is involved, and the line starts with our own words, so it stays text.
 */
export function notify(command: readonly string[], id: number, call: NewCall, onError: (error: Error) => void): void {
  const message = lineAbout(id, call);
  start([...command, message], message, onError);
}

/** Does nothing on a system without a means, such as a server, or with `AUTOSPEC_DESKTOP=0`. */
export function notifyDesktop(id: number, call: NewCall): void {
  if (process.env.AUTOSPEC_DESKTOP === "0" || Date.now() < quietUntil) return;
  quietUntil = Date.now() + QUIET_MS;
  const message = `${lineAbout(id, call)}. Answer it in autospec ui.`;
  const commands: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ["osascript", "-e", MAC_SCRIPT, message],
    // PowerShell would read a further argument as code, so it takes the line from the variable.
    win32: ["powershell.exe", "-NoProfile", "-NonInteractive", "-Command", WINDOWS_BALLOON.replaceAll("\n", "; ")],
  };
  // As the summary, because a notification's body may be read as markup.
  start(commands[process.platform] ?? ["notify-send", "--app-name=AutoSpec Guard", message], message, () => {});
}

function lineAbout(id: number, { server, tool }: NewCall): string {
  return `AutoSpec Guard holds call ${id}: ${visible(`${server} ${tool}`.slice(0, SHOWN_CHARS))}`;
}

/** The program is detached, because a hook may end at once and its client then ends the hook's children. */
function start([program = "", ...args]: readonly string[], message: string, onError: (error: Error) => void): void {
  const child = spawn(program, args, {
    stdio: "ignore",
    env: { ...process.env, AUTOSPEC_MESSAGE: message },
    detached: true,
    windowsHide: true,
  });
  child.on("error", onError).unref();
  setTimeout(() => child.kill(), 30_000).unref();
}
