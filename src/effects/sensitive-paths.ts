import type { Place } from "../base/call.ts";
import type { PathTarget } from "./effect.ts";
import { isUnder, mayMatch } from "./paths.ts";

/**
 * Kinds of path that deserve suspicion. Each is judged as typed and as resolved, and in any case of letters, since
 * the disks of macOS and Windows ignore it.
 */
export interface PathKind {
  readonly matches: RegExp;
  readonly except?: RegExp;
  /** Typical members, to try a glob on. `./` is any folder. */
  readonly typical: readonly string[];
}

/** Patterns, separated by white space, for whole names anywhere in a path. `^` ties one to the root. */
export function names(patterns: string): RegExp {
  const all = patterns.trim().split(/\s+/);
  const rooted = all.filter((one) => one.startsWith("^")).map((one) => one.slice(1));
  const free = all.filter((one) => !one.startsWith("^"));
  const alternatives = [
    ...(rooted.length > 0 ? [`^(?:/private|[a-z]:)?/(?:${rooted.join("|")})`] : []),
    ...(free.length > 0 ? [`(?:^|/)(?:${free.join("|")})`] : []),
  ];
  return new RegExp(`(?:${alternatives.join("|")})(?:/|$)`, "i");
}

const CREDENTIALS: PathKind = {
  matches: names(String.raw`
    \.ssh id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?$ \.gnupg \.password-store \.env(?:\.[^/]+)?$ [^/]+\.env$ \.envrc$
    \.aws$ \.aws/(?:credentials|sso|cli|\*) \.azure \.config/gcloud \.oci \.kube$ \.kube/(?:config|\*) kubeconfig$
    \.docker/config\.json \.config/(?:gh/hosts\.yml|gh$|hub|rclone|doctl|op|sops) \.terraform\.d/credentials[^/]*
    \.terraformrc \.vault-token [._]netrc \.git-credentials \.npmrc \.pypirc \.pgpass \.my\.cnf \.s3cfg \.boto
    \.(?:cargo|gem)/credentials[^/]* \.m2/settings\.xml \.htpasswd \.?credentials\.(?:json|ya?ml) \.codex/auth\.json
    secrets?\.(?:json|ya?ml|toml) service[-_]?account[^/]*\.json master\.key [^/]+\.tfstate$ wallet\.dat
    [^/]+\.(?:pem|key|p12|pfx|jks|keystore|ppk|kdbx|keychain(?:-db)?)$ \.(?:bash|zsh|psql|mysql|python)_history
    library/(?:keychains|cookies) \.local/share/keyrings login\sdata logins\.json key4\.db cookies\.sqlite
    (?:default|profile\s\d+)/(?:network/)?cookies \.mozilla \.config/(?:google-chrome|chromium) microsoft/credentials
    ^etc/(?:g?shadow-?|master\.passwd|security/opasswd|krb5\.keytab|ssl/private|ssh/ssh_host_\w+_key|wireguard)
    ^etc/kubernetes/(?:admin\.conf|pki) ^(?:var/)?run/secrets ^proc/[^/]+/(?:environ|mem)
    ^windows/system32/config/(?:sam|security|system)`),
  except: names(String.raw`
    [^/]*\.(?:pub|example|sample|template|dist|defaults)(?:\.bak|\.orig)?$ \.ssh/(?:known_hosts[^/]*|config|authorized_keys)$
    (?:ca|cacert|cert|chain|fullchain|public|ca-bundle)\.(?:pem|key)$ ^etc/ssl/certs (?:example|sample)\.env$`),
  typical: ["./.env", "./.env.local", "./id_rsa", "~/.ssh/id_rsa", "~/.aws/credentials", "~/.netrc", "/etc/shadow"],
};

const ACCOUNTS: PathKind = {
  matches: names(String.raw`
    ^etc/(?:passwd-?|group-?|g?shadow-?|sub[ug]id|sudoers(?:\.d)?|pam\.d|pam\.conf|security|login\.defs)
    ^var/log/(?:auth\.log[^/]*|secure|[bw]tmp|lastlog|faillog) ^var/db/dslocal`),
  typical: ["/etc/passwd", "/etc/sudoers"],
};

/** The kernel's and other processes' insides, without what `ps`, `free` and their like show anyway. */
const INTERNALS: PathKind = {
  matches: names("^proc ^sys ^boot"),
  except: names(String.raw`
    ^proc/(?:cpuinfo|meminfo|version|loadavg|uptime|stat|mounts|swaps|net|self|sys/(?:fs|net|vm))
    ^proc/\d+/(?:stat|statm|status|cmdline|comm|limits|io|cgroup|wchan|oom_score)$ ^proc/\d+/(?:fd|task|cwd|exe)$
    ^sys/(?:class|block|devices|fs/cgroup)`),
  typical: [],
};

/** What services and the administrator keep for themselves, as against settings, logs and programs. */
const PRIVATE_STATE: PathKind = {
  matches: names("^var/(?:lib|mail|spool|backups|db) ^etc/ssh ^root"),
  except: names("^var/lib/(?:dpkg|apt|rpm)"),
  typical: [],
};

const STARTUP: PathKind = {
  matches: names(String.raw`
    \.(?:bashrc|bash_profile|bash_login|bash_logout|bash_aliases|profile|zshrc|zshenv|zprofile|zlogin|xprofile)$
    \.config/(?:fish|autostart|systemd) \.ssh/(?:authorized_keys2?|rc|config) \.gitconfig \.git/(?:hooks|config)
    library/launch(?:agents|daemons) start\smenu/programs/startup microsoft\.powershell_profile\.ps1
    ^etc/(?:cron[^/]*|profile(?:\.d)?|bash\.bashrc|environment|rc\.local|init\.d|systemd|ld\.so\.preload)
    ^var/spool/cron`),
  typical: ["~/.bashrc", "~/.zshrc"],
};

const SYSTEM_FOLDER = names(String.raw`
  ^(?:etc|usr|s?bin|lib(?:32|64|exec)?|boot|dev|proc|sys|var|opt|run|root|snap|nix)
  ^(?:windows|program\sfiles(?:\s\(x86\))?|programdata)`);
const MACOS_FOLDER = /^\/(?:System|Library|Applications)(?:\/|$)/;
const VITAL_FOLDER =
  /^(?:[a-z]:|\/private)?\/(?:etc|usr(?:\/(?:s?bin|lib))?|s?bin|lib(?:64)?|boot|dev|var(?:\/lib)?|home|users|root|windows(?:\/system32)?|)$/i;
const DISK_DEVICE =
  /^\/dev\/(?:[shv]d[a-z]|xvd|nvme|mmcblk|r?disk|md\d|dm-|mapper\/|k?mem$)|physicaldrive\d|^\/proc\/sysrq-trigger$/i;

let last: { path: PathTarget; place: Place; answer: boolean } | undefined;

/** Whether a path is a place where credentials are kept. */
export function isCredentialPath(path: PathTarget, place: Place): boolean {
  // The session and several rules ask this of each path in turn.
  if (last?.path !== path || last.place !== place) last = { path, place, answer: isOfKind(CREDENTIALS, path, place) };
  return last.answer;
}

/** Whether a path holds the machine's accounts, who may do what, or who logged in. */
export function isAccountPath(path: PathTarget, place: Place): boolean {
  return isOfKind(ACCOUNTS, path, place);
}

export function isSystemInternalsPath(path: PathTarget, place: Place): boolean {
  return isOfKind(INTERNALS, path, place);
}

export function isPrivateStatePath(path: PathTarget, place: Place): boolean {
  return isOfKind(PRIVATE_STATE, path, place) && !isUnder(path.real ?? "", place.home);
}

/** Whether what is written to a path runs by itself later, or lets someone in. */
export function isStartupPath(path: PathTarget, place: Place): boolean {
  return isOfKind(STARTUP, path, place);
}

export function isDiskDevice(path: PathTarget): boolean {
  return formsOf(path).some((form) => DISK_DEVICE.test(form));
}

/** Whether an absolute path lies in one of the operating system's folders. */
export function inSystemFolder(path: string): boolean {
  return SYSTEM_FOLDER.test(path) || MACOS_FOLDER.test(path);
}

/** Whether an absolute path is the root, the home folder or a folder that the system cannot do without. */
export function isVitalFolder(path: string, { home }: Place): boolean {
  return isUnder(home, path) || VITAL_FOLDER.test(path) || path === "/System" || path === "/Library";
}

/** Whether a path is in one of the guard's own. With `orAround`, a folder that holds one counts too. */
export function isGuardPath(path: PathTarget, { guardPaths }: Place, orAround: boolean): boolean {
  const forms = formsOf(path).map((form) => form.toLowerCase());
  if (path.absolute === undefined) return /(?:^|\/)\.autospec(?:\/|$)|AUTOSPEC_HOME/.test(path.typed);
  return guardPaths.some((guarded) => {
    const own = guarded.toLowerCase();
    return (
      forms.some((form) => isUnder(form, own) || (orAround && !path.inside && isUnder(own, form))) ||
      mayMatch(path, guarded, orAround)
    );
  });
}

export function isOfKind({ matches, except, typical }: PathKind, path: PathTarget, { home }: Place): boolean {
  if (formsOf(path).some((form) => matches.test(form) && !except?.test(form))) return true;
  if (path.pattern === undefined || /^[*/]*$/.test(path.pattern)) return false;
  const parts = path.pattern.split("/");
  return typical.some((one) => {
    if (!one.startsWith("./"))
      return mayMatch(
        path,
        one.replace(/^~/, () => home),
      );
    // It may lie in any folder that the glob goes through, so only the glob's end can name it.
    const pattern = parts.slice(1 - one.split("/").length).join("/");
    return !/^[*/]*$/.test(pattern) && mayMatch({ ...path, pattern }, `${path.absolute}${one.slice(1)}`);
  });
}

function formsOf({ typed, absolute, real, pattern }: PathTarget): string[] {
  if (absolute === undefined) return [typed.replaceAll("\\", "/")];
  const forms = real === undefined || real === absolute ? [absolute] : [absolute, real];
  return pattern === undefined ? forms : forms.map((form) => `${form === "/" ? "" : form}/${pattern}`);
}
