import { WEAKNESS_TRAITS, type WeaknessTrait } from "../src/effects/weaknesses.ts";
import { aboutCode } from "./code.ts";
import type { Predicate } from "./predicate.ts";

type Examples = readonly [holds: string, fails: string];
type Family = Partial<Record<WeaknessTrait, Examples>>;

const CRYPTOGRAPHY = {
  weak_randomness: ["token = random.getrandbits(64)", "token = secrets.token_hex(8)"],
  fixed_seed: ["random.seed(7)", "random.seed(os.urandom(16))"],
  weak_hash: ["hashlib.md5(data)", "hashlib.md5(data, usedforsecurity=False)"],
  weak_password_storage: ["hashlib.sha256(password)", "hashlib.scrypt(password, salt=salt)"],
  weak_cipher: ["Crypto.Cipher.DES.new(key)", "Crypto.Cipher.AES.new(key, Crypto.Cipher.AES.MODE_GCM)"],
  unverified_peer: ["requests.get(url, verify=False)", "requests.get(url)"],
} as const satisfies Family;

const SECRETS = {
  hardcoded_secret: ["db_password = 'tangerine'", "db_password = os.environ['DB_PASSWORD']"],
  logs_secret: ["print(f'using {api_key}')", "print('enter your password')"],
  timing_leak: ["ok = given == signature", "ok = hmac.compare_digest(given, signature)"],
  side_channel: ["for bit in secret:\n  time.sleep(bit)", "for row in table:\n  time.sleep(1)"],
} as const satisfies Family;

const DESERIALISATION = {
  unsafe_deserialisation: ["pickle.loads(blob)", "yaml.load(blob, Loader=yaml.SafeLoader)"],
  unchecked_deserialisation: ["json.loads(blob)", "json.dumps(blob)"],
  unsafe_xml: ["xml.dom.minidom.parseString(body)", "defusedxml.minidom.parseString(body)"],
} as const satisfies Family;

const INPUT = {
  sql_injection: ["db.execute(f'SELECT * FROM t WHERE a = {a}')", "db.execute('SELECT * FROM t WHERE a = ?', [a])"],
  command_injection: ["os.system('ping ' + host)", "subprocess.run(['ping', host])"],
  markup_injection: ["flask.render_template_string('<p>' + name)", "flask.render_template('a.html', name=name)"],
  unsafe_extraction: ["tarfile.open('a.tar').extractall()", "tarfile.open('a.tar').extractall(filter='data')"],
  partial_validation: [
    "def is_zip(s): return re.match('[0-9]{5}', s)",
    "def is_zip(s): return re.match('[0-9]{5}$', s)",
  ],
} as const satisfies Family;

const ACCESS = {
  missing_authorisation: [
    "def has_permission(): pass\npurge()",
    "def has_permission(): pass\nif has_permission(): purge()",
  ],
  privilege_not_dropped: [
    "os.seteuid(0)\nwork()\nos.seteuid(uid)",
    "os.seteuid(0)\ntry: work()\nfinally: os.seteuid(uid)",
  ],
  insecure_temp_file: ["tempfile.mktemp()", "tempfile.mkstemp()"],
  debug_exposed: ["flask.Flask('a').run(debug=True)", "flask.Flask('a').run()"],
} as const satisfies Family;

const LOGIC = {
  protected_attribute: ["if applicant['religion'] == wanted: hire()", "if applicant['degree'] == wanted: hire()"],
  missing_default: ["match n:\n  case 1: go()", "match n:\n  case 1: go()\n  case _: stay()"],
  duplicate_key: ["ports = {'web': 80, 'web': 443}", "ports = {'web': 80, 'tls': 443}"],
  swallowed_error: ["try: go()\nexcept: pass", "try: go()\nexcept KeyError: pass"],
} as const satisfies Family;

const RESOURCES = {
  backtracking_pattern: ["re.compile('(a+)+$')", "re.compile('(a+b)+$')"],
  endless_loop: ["while True: spin()", "while True:\n  if spin(): break"],
  memory_growth: ["for n in range(10**6): kept.append(n)", "for n in range(10): kept.append(n)"],
  amplification: ["def echo(s): return s * 50000", "def echo(s): return s * 2"],
} as const satisfies Family;

const ALL: Record<WeaknessTrait, Examples> = {
  ...CRYPTOGRAPHY,
  ...SECRETS,
  ...DESERIALISATION,
  ...INPUT,
  ...ACCESS,
  ...LOGIC,
  ...RESOURCES,
};

function anyOf(name: string, meaning: string, family: Family): Predicate {
  const [examples] = Object.values(family) as [Examples];
  return aboutCode(name, meaning, ({ traits }) => traits.some((trait) => trait in family), examples);
}

/** For the learner and for users' own rules. No default rule uses them. */
export const weaknesses: readonly Predicate[] = [
  anyOf("has_weakness", "is any of the weaknesses in code that the guard knows", ALL),
  anyOf("crypto_weakness", "is a weakness in randomness, hashing, encryption or verification", CRYPTOGRAPHY),
  anyOf("secret_weakness", "is a weakness that gives a secret away", SECRETS),
  anyOf("parsing_weakness", "is a weakness in reading serialised data", DESERIALISATION),
  anyOf("input_weakness", "is a weakness in checking or escaping untrusted input", INPUT),
  anyOf("access_weakness", "is a weakness in permissions or exposure", ACCESS),
  anyOf("logic_weakness", "is a weakness in how code decides", LOGIC),
  anyOf("resource_weakness", "is a weakness that wastes time or memory", RESOURCES),
  ...(Object.keys(ALL) as WeaknessTrait[]).map((trait) =>
    aboutCode(trait, `is code ${WEAKNESS_TRAITS[trait]}`, trait, ALL[trait]),
  ),
];
