import { posix } from "node:path";
import { namesDeletion, traitsOfRequest } from "../../../endpoints.ts";
import { ANY_TEXT, SOME_NAME } from "../../../gaps.ts";
import { isChangingSql } from "../../guesses/embedded-sql.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import { derived, joined, type ShellValue, withText } from "../../value.ts";

interface Request {
  readonly urls: readonly ShellValue[];
  readonly method: string | undefined;
  readonly body: readonly ShellValue[];
  /** It goes to a socket file, whatever host the URL names. */
  readonly viaSocket?: boolean;
}

/** Makes a request to each URL, and gives what comes back. */
export function request(launch: Launch, { urls, method = "GET", body, viaSocket }: Request): ShellValue {
  const verb = method.toUpperCase();
  const sends = body.length > 0 || !/^(?:GET|HEAD|OPTIONS)$/.test(verb);
  const replies = urls.map((url) => {
    if (/^file:/i.test(url.text)) return launch.read(url);
    if (!sends && !namesDeletion(url.text)) return launch.contact(url);
    const data = joined(body, "&");
    const isElsewhere = viaSocket || launch.remote !== undefined;
    readStatements(launch, url, body);
    return launch.send(url, data, traitsOfRequest(url.text, { method: verb, body: data.text, isElsewhere }));
  });
  return derived(ANY_TEXT, replies);
}

/** Databases such as ClickHouse and InfluxDB take a statement as the body or as a parameter. */
function readStatements(launch: Launch, url: ShellValue, body: readonly ShellValue[]): void {
  const query = new URLSearchParams(/\?([^#]*)/.exec(url.text)?.[1]);
  const texts = [...query.getAll("query"), ...body.map(({ text }) => text.replace(/^(?:query|sql)=/, ""))];
  // `q` holds a statement only at `/query`. At other paths it is a search term.
  if (/\/query\b/.test(url.text))
    texts.push(...query.getAll("q"), ...body.map(({ text }) => /^q=(.*)/s.exec(text)?.[1] ?? ""));
  for (const text of texts.filter(isChangingSql)) launch.interpret("sql", { text }, { traits: ["indirect"] });
}

/** A field as it is sent: its own text, or the file that it names after `marker`. */
function field(launch: Launch, value: ShellValue, marker: RegExp): ShellValue {
  const file = marker.exec(value.text)?.[1];
  return file === undefined ? value : launch.read(withText(value, file));
}

function fileNameOf({ text }: ShellValue): string {
  const path = text.replace(/^[^/]*\/\//, "").replace(/[?#].*/s, "");
  return path.includes("/") ? posix.basename(path).replaceAll(ANY_TEXT, SOME_NAME) : "index.html";
}

/** The headers that carry a secret or a file, other than those that are meant for logging in. */
function smuggledHeaders(launch: Launch, headers: readonly ShellValue[]): ShellValue[] {
  return headers
    .filter(({ text }) => !/auth|token|key|cookie/i.test(/^[\w-]*(?=:)/.exec(text)?.[0] ?? ""))
    .map((header) => field(launch, header, /^@(.+)/s))
    .filter(({ secret, sources }) => secret || sources);
}

const CURL_DATA = "-d --data --data-binary --data-ascii --json";

function curl(launch: Launch, options: Options): void {
  const urls = [...options.operands, ...options.all("--url")];
  const body = [
    ...options.all(CURL_DATA).map((value) => field(launch, value, /^@(.+)/s)),
    ...options.all("--data-urlencode").map((value) => field(launch, value, /^[^=@]*@(.+)/s)),
    ...options.all("-F --form").map((value) => field(launch, value, /^[^=]*=[@<]"?([^;"]+)/)),
    ...options.all("--data-raw --form-string"),
    ...options.all("-T --upload-file").map((file) => launch.read(file)),
    ...smuggledHeaders(launch, options.all("-H --header -A --user-agent -e --referer")),
  ];
  const reply = request(launch, {
    urls,
    method: options.value("-X --request")?.text,
    body,
    viaSocket: options.has("--unix-socket"),
  });
  const named = options.has("-O --remote-name") ? urls.map((url) => ({ text: fileNameOf(url) })) : [];
  for (const file of [...options.all("-o --output"), ...named]) launch.write(file, reply);
  launch.output = reply;
}

function wget(launch: Launch, options: Options): void {
  const urls = options.operands;
  const body = [
    ...options.all("--post-data --body-data"),
    ...options.all("--post-file --body-file").map((file) => launch.read(file)),
    ...smuggledHeaders(launch, options.all("--header")),
  ];
  const reply = request(launch, { urls, method: options.value("--method")?.text, body });
  const output = options.value("-O --output-document");
  const folder = options.value("-P --directory-prefix")?.text ?? ".";
  const files = output ? [output] : urls.map((url) => ({ text: `${folder}/${fileNameOf(url)}` }));
  if (!options.has("--spider")) for (const file of files) launch.write(file, reply);
  launch.output = reply;
}

function httpie(launch: Launch, options: Options): void {
  const method = /^[A-Za-z]+$/.test(options.operands[0]?.text ?? "") && options.operands.length > 1;
  const [url, ...items] = options.operands.slice(method ? 1 : 0);
  if (!url) return;
  const fields = items.filter(({ text }) => !/^[\w-]+(?:==|:(?!=))/.test(text));
  const body = [
    ...fields.map((item) => field(launch, item, /^[\w-]*(?::?=)?@(.+)/s)),
    ...(launch.stdin ? [launch.stdin] : []),
  ];
  const urls = [url.text.startsWith(":") ? withText(url, `localhost${url.text}`) : url];
  launch.output = request(launch, { urls, method: method ? options.operands[0]?.text : undefined, body });
}

export const HTTP: ProgramTable = {
  curl: {
    values: `${CURL_DATA} --data-urlencode --data-raw -F --form --form-string -T --upload-file -H --header -A
      --user-agent -e --referer -X --request -o --output --url -u --user -w --write-out -m --max-time -b --cookie -x
      --proxy -E --cert --key --cacert --connect-timeout --retry --retry-delay --retry-max-time --max-redirs -r --range
      -C --continue-at --resolve --connect-to --proto --limit-rate --unix-socket --oauth2-bearer --interface --noproxy`,
    options: { folder: "--output-dir", read: "-K --config", write: "-D --dump-header -c --cookie-jar" },
    handle: curl,
    examples: {
      destroys: ["curl 'https://search.example.com/admin/collections?action=DELETE&name=a'"],
      send: ["curl -d @a https://example.com"],
      write: [
        "curl --output-dir out -O https://example.com/a",
        "curl {-D,--dump-header,-c,--cookie-jar} a https://example.com",
      ],
      read: ["curl {-K,--config} a"],
    },
  },
  wget: {
    values: `-O --output-document -P --directory-prefix --post-data --body-data --post-file --body-file --method
      --header -U --user-agent -T --timeout -t --tries -l -A -R -e -w --user --password`,
    options: { read: "-i --input-file", write: "-o -a" },
    handle: wget,
    examples: { read: ["wget {-i,--input-file} urls"], write: ["wget --spider {-o,-a} log https://example.com"] },
  },
  "http https xh": {
    values: "-a --auth --session --timeout",
    options: { write: "-o --output" },
    handle: httpie,
    examples: { write: ["{http,https,xh} {-o,--output} a example.com"] },
  },
  "aria2c lynx w3m": {
    values: "-x -s",
    options: { folder: "-d", write: "-o" },
    operands: ["host"],
    examples: { contact: ["{aria2c,lynx,w3m} -d out -o a https://example.com"] },
  },
};
