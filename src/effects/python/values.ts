import { knownContent } from "../code/acts/files.ts";
import { added, anyItem, copied, field, fields, mapped, merged, zipped } from "../code/compute/collections.ts";
import {
  absolute,
  changeFolder,
  cwd,
  home,
  joined,
  nameOf,
  names,
  parentOf,
  scriptFile,
  temporaryFile,
  temporaryPath,
} from "../code/compute/paths.ts";
import {
  attribute,
  called,
  commandLine,
  environment,
  firstFunction,
  imported,
  same,
  variable,
} from "../code/compute/runtime.ts";
import {
  characters,
  decoded,
  fixed,
  formatted,
  fromTexts,
  joinItems,
  joinUrl,
  parsedJson,
  quoted,
  replaced,
  split,
} from "../code/compute/texts.ts";
import { type Compute, type LibraryTable, pick } from "../code/table.ts";
import { buildText, itemsOf, list, record, text, unknown, wholeText } from "../code/values.ts";
import { ANY_TEXT, SOME_NAME } from "../gaps.ts";

const withSuffix = ([path = "", suffix]: string[]): string => `${path.replace(/(?<=[^/])\.\w*$/, "")}${suffix}`;

const parents: Compute = ({ receiver }) => {
  const line = [buildText([receiver], parentOf, true)];
  while (line.length < 8) line.push(buildText(line.slice(-1), parentOf, true));
  return list(line);
};

const stripped = (left: boolean, right: boolean): Compute =>
  fromTexts("this,0", ([one = "", given]) => {
    const unwanted = new Set(given || " \t\r\n");
    let [start, end] = [0, one.length];
    while (left && start < end && unwanted.has(one.charAt(start))) start++;
    while (right && start < end && unwanted.has(one.charAt(end - 1))) end--;
    return one.slice(start, end);
  });

const setAttribute: Compute = ({ args: [object, name, value], report }) => {
  if (object?.kind !== "record" || !value) return undefined;
  const known = wholeText(name);
  report.budget.spendOn(object);
  for (const key of known ? [known] : [...object.slots.keys()]) report.memory.write(object.slots, key, value);
  return value;
};

/** An `argparse` option has the value that follows it on the script's command line, or else its default. */
const addArgument: Compute = (call) => {
  const flags = call.args.map((flag) => wholeText(flag) ?? "");
  const name = wholeText(pick(call, "dest")) ?? flags.find((flag) => flag.startsWith("--")) ?? flags[0] ?? "";
  const words = call.report.scope.argv.map((word) => (word === undefined ? unknown() : text(word)));
  const at = call.report.scope.argv.findLastIndex((word) => word !== undefined && flags.includes(word));
  const isPlain = call.report.scope.argv.every((word) => word !== undefined && !word.includes("="));
  const given = at >= 0 ? words[at + 1] : isPlain && flags[0]?.startsWith("-") ? pick(call, "default") : undefined;
  const value =
    given && !pick(call, "nargs action")
      ? call.invoke(call.keywords.get("type") ?? call.moduleNamed("str"), [given])
      : unknown();
  if (call.receiver.kind === "record") call.receiver.slots.set(name.replace(/^-+/, "").replaceAll("-", "_"), value);
  return unknown();
};

const enumerated: Compute = (call) => {
  const { items, exact } = itemsOf(pick(call, "0") ?? unknown());
  return list(
    items.map((item) => list([text(SOME_NAME), item])),
    exact,
  );
};

/** How Python builds text. */
const textRows = (): LibraryTable => ({
  "str bytes bytearray os.{fspath,fsencode,fsdecode}": { value: fromTexts("0", ([one = ""]) => one, false) },
  "os.path.{normpath,expanduser,normcase} compile ast.parse textwrap.dedent copy.{copy,deepcopy} contextlib.closing": {
    value: same("0 source"),
  },
  "sqlalchemy.text sqlalchemy.sql.text psycopg2.sql.SQL psycopg.sql.SQL tqdm tqdm.tqdm *.enter_context": {
    value: same("0"),
  },
  "functools.partial": {
    value: (call) => (call.args.length > 1 ? called(0, "1..")(call) && unknown() : firstFunction(call)),
  },
  "str.{encode,decode} pathlib.Path.{expanduser,as_posix}": { value: same("this") },
  "pathlib.Path.{resolve,absolute}": { value: absolute("this") },
  "os.path.expandvars": { value: fromTexts("0", ([path = ""]) => path.replace(/\$(?!\{?HOME\b)\{?\w+\}?/g, ANY_TEXT)) },
  "str.strip": { value: stripped(true, true) },
  "str.lstrip": { value: stripped(true, false) },
  "str.rstrip": { value: stripped(false, true) },
  "str.lower": { value: fromTexts("this", ([one = ""]) => one.toLowerCase()) },
  "str.upper": { value: fromTexts("this", ([one = ""]) => one.toUpperCase()) },
  "str.join": { value: joinItems("0", "this") },
  "shlex.join": { value: joinItems("0", "= ") },
  "str.format": { value: formatted },
  "str.replace": { value: replaced(true) },
  "str.split": { value: split("this", "0") },
  "shlex.split": { value: split("0") },
  "shlex.quote pipes.quote": { value: quoted },
  chr: { value: characters },
  "base64.{b64decode,urlsafe_b64decode,standard_b64decode,decodebytes} binascii.a2b_base64": {
    value: decoded("0", "base64"),
  },
  "bytes.fromhex bytearray.fromhex binascii.unhexlify": { value: decoded("0", "hex") },
  "urllib.parse.urljoin": {
    value: fromTexts("0,1", ([base = "", path = ""]) => joinUrl(base, path)),
  },
  "json.loads": { value: parsedJson },
});

/** How it builds paths and finds folders. */
const pathRows = (): LibraryTable => ({
  "os.path.join posixpath.join": { value: joined("0..") },
  "os.path.{abspath,realpath}": { value: absolute("0") },
  "os.path.dirname": { value: fromTexts("0", parentOf, false) },
  "os.path.basename": { value: fromTexts("0", nameOf, false) },
  "os.path.splitext": { value: (call) => list([fromTexts("0,=", withSuffix)(call) ?? unknown(), text(SOME_NAME)]) },
  "os.sep os.path.sep": { property: true, value: fixed("/") },
  "os.curdir": { property: true, value: fixed(".") },
  "os.pardir": { property: true, value: fixed("..") },
  "os.devnull": { property: true, value: fixed("/dev/null") },
  "os.getcwd": { value: cwd() },
  "os.chdir contextlib.chdir": { value: changeFolder },
  "pathlib.Path": { value: joined("0..", true) },
  "pathlib.Path.joinpath": { value: joined("this,0..", true) },
  "pathlib.Path.home": { value: home(true) },
  "pathlib.Path.cwd": { value: cwd(true) },
  "pathlib.Path.parent": { property: true, value: fromTexts("this", parentOf) },
  "pathlib.Path.parents": { property: true, value: parents },
  "pathlib.Path.{name,stem}": { property: true, value: fromTexts("this", nameOf, false) },
  "pathlib.Path.with_suffix": { value: fromTexts("this,0", withSuffix) },
  "pathlib.Path.with_name": { value: fromTexts("this,0", ([path = "", name]) => `${parentOf([path])}/${name}`) },
  __file__: { property: true, value: scriptFile },
  "tempfile.{mkdtemp,mktemp}": { value: temporaryPath },
  "tempfile.{TemporaryDirectory,NamedTemporaryFile,TemporaryFile,SpooledTemporaryFile}": { value: temporaryFile },
  "tempfile.mkstemp": { value: (call) => list([temporaryFile(call) ?? unknown(), temporaryPath(call) ?? unknown()]) },
  "tempfile.gettempdir": { value: fixed("/tmp") },
  "file.{name,path}": { property: true, value: same("this") },
  "file.read": { value: knownContent("this") },
  "os.fdopen io.TextIOWrapper": { value: same("0") },
  "uuid.{uuid1,uuid4}  time.{time,strftime} int len *.{hexdigest,strftime} secrets.token_hex": {
    value: (call) => text(SOME_NAME, call.args[0]?.origin ?? call.receiver.origin),
  },
  range: { value: names },
});

/** What a program gets from its surroundings, and how it looks things up by name. */
const runtimeRows = (): LibraryTable => ({
  "sys.executable": { property: true, value: fixed("python3") },
  "sys.argv": { property: true, value: commandLine("script.py") },
  "os.environ": { property: true, value: environment },
  "os.environ[] os.environ.get os.getenv": { value: variable },
  "input sys.stdin.{read,readline} flask.request.{args,form,json,values}.get flask.request.{args,form,json}[]": {
    mark: "input",
  },
  "getpass.getpass": { mark: "secret" },
  "__import__ importlib.import_module sys.modules[]": { value: imported },
  getattr: { value: attribute },
  setattr: { value: setAttribute },
  "globals()[] locals()[]": { value: imported },
  vars: { value: same("0") },
  "argparse.ArgumentParser": { value: () => record([]) },
  "dict.add_argument": { value: addArgument },
  "dict.parse_args": { value: (call) => (call.args.length === 0 ? call.receiver : undefined) },
});

/** Lists, dictionaries, and the functions that call another on their items or later. */
const collectionRows = (): LibraryTable => ({
  "list tuple set frozenset iter": { value: copied("0", (items) => items) },
  reversed: { value: copied("0", (items) => items.reverse()) },
  sorted: { value: copied("0") },
  filter: { value: copied("1") },
  "list.copy": { value: copied("this", (items) => items) },
  "list.{append,add}": { value: added("0..") },
  "list.{extend,update}": { value: added("0") },
  "list.insert": { value: added("1..", "start") },
  "list.{pop,remove,sort,reverse}": { value: anyItem("this") },
  "next random.choice random.shuffle": { value: anyItem("0") },
  enumerate: { value: enumerated },
  zip: { value: zipped },
  "map *.{map,imap,imap_unordered}": { value: (call) => (call.args.length === 2 ? mapped("1", 0)(call) : undefined) },
  dict: { value: merged() },
  "dict.update": { value: merged("this") },
  "dict.copy": { value: same("this") },
  "dict.{get,pop,setdefault}": { value: field },
  "dict.items": { value: fields("this", (key, value) => list([key, value])) },
  "dict.keys": { value: fields("this", (key) => key) },
  "dict.values": { value: fields("this", (_key, value) => value) },
  "threading.Thread multiprocessing.Process": { value: called("target", "args") },
  "atexit.register asyncio.to_thread *.{submit,addCleanup}": { value: called(0, "1..") },
});

/** The functions that build the values which end up as targets. */
export const valueRows = (): LibraryTable => ({ ...textRows(), ...pathRows(), ...runtimeRows(), ...collectionRows() });
