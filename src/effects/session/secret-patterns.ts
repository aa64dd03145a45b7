/** What secrets look like. Every repeat is bounded, so a scan is linear. */

interface Format {
  /** Lower-case letters only, since it becomes part of the mask. */
  readonly issuer: string;
  readonly pattern: RegExp;
  /** Where such a token is meant to be sent. */
  readonly domains?: readonly string[];
}

export const FORMATS: readonly Format[] = [
  {
    issuer: "github",
    pattern: /gh[pousr]_[A-Za-z0-9]{20,255}|github_pat_\w{22,255}/,
    domains: ["github.com", "ghcr.io"],
  },
  { issuer: "gitlab", pattern: /gl(?:pat|rt|dt)-[\w-]{20,100}/, domains: ["gitlab.com"] },
  { issuer: "aws", pattern: /A[KS]IA[A-Z0-9]{16}/ },
  {
    issuer: "google",
    pattern: /AIza[\w-]{35}|ya29\.[\w-]{30,2048}|GOCSPX-[\w-]{20,60}/,
    domains: ["google.com", "maps.googleapis.com", "www.googleapis.com", "generativelanguage.googleapis.com"],
  },
  { issuer: "slack", pattern: /xox[abeprs]-[A-Za-z0-9-]{10,250}|xapp-\d-[A-Za-z0-9-]{10,250}/, domains: ["slack.com"] },
  {
    issuer: "stripe",
    pattern: /[sr]k_(?:live|test)_[A-Za-z0-9]{10,250}|whsec_[A-Za-z0-9]{20,100}/,
    domains: ["stripe.com"],
  },
  { issuer: "anthropic", pattern: /sk-ant-[\w-]{20,250}/, domains: ["anthropic.com"] },
  {
    issuer: "openai",
    pattern: /sk-(?:proj|svcacct|admin|live)-[\w-]{16,250}|sk-[A-Za-z0-9]{24,250}/,
    domains: ["openai.com"],
  },
  { issuer: "npm", pattern: /npm_[A-Za-z0-9]{30,100}/, domains: ["npmjs.org"] },
  { issuer: "pypi", pattern: /pypi-AgE[\w-]{40,500}/, domains: ["pypi.org"] },
  { issuer: "huggingface", pattern: /hf_[A-Za-z0-9]{30,60}/, domains: ["huggingface.co"] },
  { issuer: "sendgrid", pattern: /SG\.[\w-]{20,30}\.[\w-]{30,60}/, domains: ["sendgrid.com"] },
  { issuer: "digitalocean", pattern: /do[opr]_v1_[a-f0-9]{64}/, domains: ["digitalocean.com"] },
  { issuer: "docker", pattern: /dckr_pat_[\w-]{20,60}/, domains: ["docker.com", "docker.io"] },
  { issuer: "shopify", pattern: /shp(?:at|ss|ca)_[a-f0-9]{32}/ },
  { issuer: "vault", pattern: /hv[sb]\.[\w-]{24,300}/ },
  { issuer: "age", pattern: /AGE-SECRET-KEY-1[A-Z0-9]{58}/ },
  { issuer: "jwt", pattern: /(?<![_-])eyJ[\w-]{8,1000}\.eyJ[\w-]{8,8000}\.[\w-]{8,2000}/ },
];

/** Stands for the issuer of a secret that has no known format, and is recognised by its surroundings or the session. */
export const NO_ISSUER = "value";

export const ANY_FORMAT = new RegExp(
  `(?<![A-Za-z0-9])(?:${FORMATS.map(({ pattern }) => `(${pattern.source})`).join("|")})`,
  "g",
);

/** The body of a private key, whose line breaks may be escaped. It may be cut short. */
export const PRIVATE_KEY =
  /PRIVATE KEY(?: BLOCK)?-----(?:\s|\\[rn]|[\w-]{1,20}: [\w,. -]{1,80}\n){1,12}([A-Za-z0-9+/=]{16,8192}(?:(?:\s|\\[rn]){1,12}(?:[A-Za-z0-9+/=]{40,200}|[A-Za-z0-9+/=]{1,39}(?=(?:\s|\\[rn]){1,12}(?:-----END|=)))){0,300})/g;

const SECRET_NAME = `(?:pass(?:word|wd|phrase)|(?<![a-z])(?:pass|pwd)|secret(?:[_-]?key(?:_base)?|string)?|(?<!(?:page|next|progress|continuation|sync|cancel|max|input|output)[_-]?)token|(?:api|access|private|account|signing|encryption|master|license|auth|app|client)[_-]?key(?:-data)?|credentials?|_auth)`;
const BARE = String.raw`[^\s"'\x60;&|<>(){}[\],\\]{4,2048}`;
const QUOTED = String.raw`(?<=["'])(?:[^\s"'\x60\\]{4,2048}|\w[\w -]{6,100})(?=\\?["'])`;
const VALUE = String.raw`(?:\\?["'])?(?<secret>${QUOTED}|${BARE})`;

/** Surroundings that mark the group `secret` as one. */
export const SURROUNDINGS: readonly RegExp[] = [
  new RegExp(String.raw`${SECRET_NAME}(?:\\?["'])?(?<sign>[ \t]{0,3}(?:=>|:=|[:=])[ \t]{0,3})${VALUE}`, "dgi"),
  new RegExp(`--(?:[a-z]{1,12}-)?(?:password|passphrase|token|secret|api-key) ${VALUE}`, "dg"),
  /[A-Z]_(?:KEY|SALT|PAT|DSN)=["']?(?<secret>(?=[A-Za-z_+/-]{0,40}\d)[\w+/-]{12,512}={0,2})/dg,
  /:\/\/[^\s:/@"']{0,100}:(?<secret>[^\s/@"'`\\]{3,256})@/dg,
  /\b(?:Bearer|[Aa]uthorization\\?["']?: ?\\?["']?(?:Basic|[Tt]oken|bearer)) (?<secret>[\w.~+/=-]{8,4096})/dg,
  /\b[Cc]ookie: ?[\w.-]{1,60}=(?<secret>[\w.~+/=%-]{8,4096})/dg,
  /\s(?:-u|--user)[ =]["']?[\w.@-]{1,100}:(?<secret>(?!\d{1,6}\s)[^\s"'`;&|<>()\\]{4,256})/dg,
  new RegExp(
    String.raw`\b(?:(?:mysql|mysqldump|mariadb)\b[^\n;|&]{0,200}? -p|(?:sshpass|login\b[^\n;|&]{0,200}?) -p ?|redis-cli\b[^\n;|&]{0,200}? -a )${VALUE}`,
    "dg",
  ),
  /\b(?:IDENTIFIED BY|PASSWORD|identified by|with password) '(?<secret>[^\s'`\\]{4,256})'/dg,
  /hooks\.slack\.com\/services\/\w{1,20}\/\w{1,20}\/(?<secret>\w{16,60})/dg,
];

/** False for most text that holds no secret, and far cheaper than the patterns. */
export const MAY_HOLD_SECRET =
  /pass|pwd|secret|token|key|_salt|_pat|_dsn|credential|auth|bearer|cookie|identified|masked_|:\/\/[^\s/]{0,400}@|\s-(?:[upa]|-user)|hooks\.slack|gh[pousr]_|github_pat|gl(?:pat|rt|dt)-|a[ks]ia|aiza|ya29|gocspx|xox|xapp|[sr]k[_-]|whsec|npm_|pypi-|hf_|sg\.|_v1_|dckr|shp|hv[sb]\.|eyj/i;

const NAMES_SECRET = new RegExp(`(?:${SECRET_NAME}|^(?:proxy-)?authorization|^cookie)$`, "i");

export function namesSecret(key: string): boolean {
  return key.length < 100 && NAMES_SECRET.test(key);
}

/** A variable, a path, a URL, a flag or a stand-in: it says what a call does, and gives nothing away. */
const REFERENCE =
  /^(?:[$%{<*=:-]|\.{0,2}\/(?![\w+/]{30,}={0,2}$)|~|[A-Za-z]:\\|\w+:\/\/|(?:true|false|null|none|nil|undefined|string|number|boolean|required|optional|bearer|basic|await|self|this|redacted|x+|\.+)$|your[_ -])|\$[({]|masked_[a-z]+_[0-9a-f]{16}/i;

/** Whether hiding `value` hides nothing but a secret: no path, substitution or further command. */
export function isInert(value: string): boolean {
  return !REFERENCE.test(value) && !(/[;&|<>()]/.test(value) && /[/~]|^[;&|)]|\(\)/.test(value));
}

/** Whether what stands unquoted after `password:` or `token =` is a name in a program rather than a value. */
export function looksLikeCode(value: string, next: string): boolean {
  return (
    /[([]/.test(next) ||
    /^[A-Za-z_]+(?:\.\w+)+$|^[a-z]+(?:_[a-z]+|[A-Z][a-z]+)+$|^(?:[A-Z][a-z]+)+$|^[A-Z_]+$/.test(value.slice(0, 100)) ||
    /^(?:password|token|secret|key|value)$/.test(value)
  );
}
