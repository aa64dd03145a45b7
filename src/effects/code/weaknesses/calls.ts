import { ANY_TEXT } from "../../gaps.ts";
import type { WeaknessTrait } from "../../weaknesses.ts";
import { byName, type LibraryCall, type LibraryTable, pick, programOf } from "../table.ts";
import { type CodeValue, hasMark, isFalse, isTrue, numberOf, optionsOf, wholeText } from "../values.ts";
import { weakness } from "./effect.ts";

type Check = readonly [WeaknessTrait, ((call: LibraryCall) => boolean)?];

const matching =
  (selector: string, pattern: RegExp) =>
  (call: LibraryCall): boolean => {
    const value = pick(call, selector);
    return pattern.test((value?.kind === "external" ? value.name : wholeText(value))?.slice(0, 2000) ?? "");
  };

const isBuilt = (value: CodeValue | undefined): boolean =>
  value !== undefined &&
  optionsOf(value).some((one) => one.kind === "text" && one.text.length > 1 && one.text.includes(ANY_TEXT));

function isPredictable(seed: CodeValue | undefined): boolean {
  if (seed?.kind === "external") return !/urandom|secrets|SystemRandom/.test(seed.name) && !seed.name.includes("[]");
  return seed?.kind === "constant" || seed?.kind === "text";
}

/** A repeated group that itself ends in a repeat, with nothing that must come between: `(a+)+`, `(\w+\s?)*`. */
const NESTED_REPEAT = /\((\?:)?(\\?[^\\()[]|\[[^\]]{1,40}\])[+*]((\\?[^\\()[]|\[[^\]]{1,40}\])[?*])?\)[+*]/;
export const backtracks = (pattern: string): boolean => NESTED_REPEAT.test(pattern.slice(0, 2000));

/** Weaknesses that show in the call of a library's function, in either language. */
const checks = (): LibraryTable<Check> => ({
  "random.{seed,Random} numpy.random.{seed,RandomState,default_rng}": [
    "fixed_seed",
    (call) => isPredictable(pick(call, "0 a seed")),
  ],
  "hashlib.{md5,sha1} Crypto.Hash.{MD2,MD4,MD5,SHA,SHA1}.new cryptography.hazmat.primitives.hashes.{MD5,SHA1} md5 sha1":
    ["weak_hash", (call) => !isFalse(pick(call, "usedforsecurity"))],
  "hashlib.new crypto.{createHash,createHmac}": ["weak_hash", matching("0 name", /^(md[245]|sha-?1)$/i)],
  "hashlib.pbkdf2_hmac": [
    "weak_password_storage",
    (call) =>
      (numberOf(pick(call, "3 iterations")) ?? Infinity) < 10_000 || wholeText(pick(call, "2 salt")) !== undefined,
  ],
  "Crypto.Cipher.{DES,DES3,ARC2,ARC4,Blowfish,XOR}.new cryptography.hazmat.primitives.ciphers.{modes.ECB,algorithms.ARC4,algorithms.TripleDES,algorithms.Blowfish} crypto.createCipher":
    ["weak_cipher"],
  "Crypto.Cipher.AES.new": ["weak_cipher", matching("1 mode", /MODE_ECB$/)],
  "crypto.createCipheriv": ["weak_cipher", matching("0", /^(des|rc[24]|bf)|ecb$/i)],
  "Crypto.PublicKey.{RSA,DSA}.generate rsa.newkeys cryptography.hazmat.primitives.asymmetric.rsa.generate_private_key":
    ["weak_cipher", (call) => (numberOf(pick(call, "key_size bits 1 0")) ?? Infinity) < 2048],
  "ssl._create_unverified_context paramiko.{AutoAddPolicy,WarningPolicy}": ["unverified_peer"],
  "{requests,httpx}.{get,post,put,patch,delete,request,Client} jwt.decode": [
    "unverified_peer",
    (call) => isFalse(pick(call, "verify options.verify_signature")),
  ],
  "http.{Agent,request,get} tls.connect": [
    "unverified_peer",
    (call) => isFalse(pick(call, "0.rejectUnauthorized 1.rejectUnauthorized")),
  ],
  "pickle.{load,loads,Unpickler} marshal.{load,loads} shelve.open jsonpickle.decode joblib.load pandas.read_pickle yaml.{unsafe_load,full_load} node-serialize.unserialize":
    ["unsafe_deserialisation"],
  "yaml.{load,load_all}": [
    "unsafe_deserialisation",
    (call) => call.report.language === "python" && !matching("1 Loader", /(Safe|Base)Loader$/)(call),
  ],
  "torch.load": ["unsafe_deserialisation", (call) => !isTrue(pick(call, "weights_only"))],
  "numpy.load": ["unsafe_deserialisation", (call) => isTrue(pick(call, "allow_pickle"))],
  "{json,plistlib,toml,tomllib,bson,cbor2,msgpack,ujson,simplejson,xmlrpc.client}.loads msgpack.unpackb json.JSONDecoder().decode configparser.ConfigParser().read_string yaml.safe_load ast.literal_eval JSON.parse v8.deserialize":
    ["unchecked_deserialisation"],
  "xml.etree.{ElementTree,cElementTree}.{parse,fromstring,XML,iterparse} xml.dom.{minidom,pulldom}.{parse,parseString} xml.sax.{parse,parseString,make_parser} xml.parsers.expat.ParserCreate lxml.etree.{parse,fromstring,XML} xmltodict.parse":
    ["unsafe_xml"],
  "*.{execute,executescript,query,raw,$queryRawUnsafe,$executeRawUnsafe}": [
    "sql_injection",
    (call) => isBuilt(call.args[0]),
  ],
  "os.{system,popen} subprocess.{run,call,check_call,check_output,Popen,getoutput} child_process.{exec,execSync}": [
    "command_injection",
    (call) => isBuilt(call.args[0]) || hasMark(call.args[0], "input"),
  ],
  "flask.{render_template_string,Markup} markupsafe.Markup jinja2.Template django.utils.safestring.mark_safe document.write":
    ["markup_injection", (call) => isBuilt(call.args[0])],
  "archive.extractall": ["unsafe_extraction", (call) => !pick(call, "filter members 1")],
  "tempfile.mktemp os.{tempnam,tmpnam}": ["insecure_temp_file"],
  "flask.Flask().run uvicorn.run": [
    "debug_exposed",
    (call) => isTrue(pick(call, "debug")) || matching("host", /^0\.0\.0\.0$/)(call),
  ],
  "socket.bind": ["debug_exposed", matching("0.0", /^0\.0\.0\.0$/)],
  "re.{compile,match,search,fullmatch,findall,sub,split} RegExp": [
    "backtracking_pattern",
    (call) => backtracks(wholeText(call.args[0]) ?? ""),
  ],
});

let table: ReadonlyMap<string, Check> | undefined;

export function checkCall(call: LibraryCall): void {
  table ??= byName(checks());
  const [trait, applies] = table.get(call.name) ?? table.get(`*${call.name.slice(call.name.lastIndexOf("."))}`) ?? [];
  if (trait && (applies?.(call) ?? true))
    call.report.emit({ ...weakness(trait), program: programOf(call) }, call.range);
}
