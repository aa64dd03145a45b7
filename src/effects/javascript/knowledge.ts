import { knownContent } from "../code/acts/files.ts";
import {
  action,
  CAPTURES,
  CHANGES_IDENTITY,
  DESTROYS_DATA,
  firstIs,
  LISTENS,
  MONITORS,
  SIGNALS_PROCESS,
  sdkPatterns,
  WRITES_ALL,
  WRITES_MANY,
} from "../code/common-rows.ts";
import { matches, names } from "../code/compute/paths.ts";
import { byName, type Knowledge, type LibraryCall, type LibraryTable, pick } from "../code/table.ts";
import { type CodeValue, marked, unknown } from "../code/values.ts";
import { freshFolder, valueRows } from "./values.ts";

/** A name that ends in `Sync` has the row of the name without it. */
const files = (): LibraryTable => ({
  "fs.{readFile,readJson,readJSON} Deno.{readFile,readTextFile}": { read: "0", value: knownContent("0") },
  "fs.createReadStream Bun.file": { read: "0", gives: "stream" },
  "fs.{writeFile,outputFile,writeJson,writeJSON,outputJson} Deno.{writeFile,writeTextFile} Bun.write": {
    write: "0",
    content: "1",
  },
  "fs.appendFile": { write: "0", content: "1", traits: ["append"] },
  "fs.truncate": { write: "0" },
  "fs.open": { open: "0", mode: "1", gives: "file", keeps: "0" },
  "fs.createWriteStream": { open: "0", mode: "1.flags =w", gives: "file", keeps: "0" },
  "{file,socket,request}.{write,end} file.writeFile": { into: "this", content: "0" },
  "fs.write": { into: "0", content: "1" },
  "*.pipe": { into: "0", content: "this" },
  "stream.pipeline": { into: "2 1", content: "0" },
  "fs.{copyFile,cp,copy} Deno.copyFile": { read: "0", write: "1" },
  "fs.{rename,move} Deno.rename": { delete: "0", write: "1" },
  "fs.{symlink,link}": { list: "0", write: "1" },
  "fs.{mkdir,mkdirs,mkdirp,ensureDir,ensureFile,utimes} Deno.mkdir": { write: "0", traits: ["metadata"] },
  "fs.mkdtemp": { value: freshFolder },
  "fs.{chmod,lchmod} Deno.chmod": { write: "0", mode: "1", traits: ["permissions"] },
  "fs.{chown,lchown} Deno.chown": { write: "0", traits: ["permissions"] },
  "fs.{rm,rmdir,unlink} Deno.remove": { delete: "0" },
  "fs.{remove,emptyDir} rimraf rimraf.{sync,rimraf} del del.{sync,deleteAsync,delete} trash": {
    delete: "0",
    traits: ["recursive"],
  },
  "fs.{readdir,opendir} Deno.readDir": { list: "0", value: names },
  "fs.glob glob glob.{sync,glob} fast-glob fast-glob.sync": { list: "0", value: matches("1.cwd,0") },
  "fs.{stat,lstat}": { list: "0" },
  "fs.{watch,watchFile} chokidar.watch": { ...MONITORS, list: "0" },
});

const processes = (): LibraryTable => ({
  "child_process.exec shelljs.exec execa.{execaCommand,$} zx.$ Bun.{$,spawn}": { command: "0.cmd 0" },
  "child_process.{spawn,execFile} execa execa.{execa,sync} cross-spawn cross-spawn.sync": {
    command: "0",
    argv: "1",
    mark: "child",
  },
  "Deno.Command": { command: "0", argv: "1.args" },
  "shelljs.rm": { command: "=rm", argv: "0.." },
  "child_process.fork worker_threads.Worker": { script: "0" },
  "eval vm.{runInThisContext,runInNewContext,runInContext,Script,compileFunction}": { code: "0" },
  Function: { code: "0.." },
  "process.kill Deno.kill tree-kill fkill": SIGNALS_PROCESS,
  "process.{setuid,seteuid,setgid,setegid}": CHANGES_IDENTITY,
  "keytar.{getPassword,findCredentials}": { ...action("reads stored credentials", "secret"), mark: "secret" },
  "document.cookie": { property: true, value: () => unknown(marked("cookies")) },
  "cookieStore.{get,getAll} *.{cookies,storageState}": { mark: "cookies" },
  "os.{loadavg,networkInterfaces,freemem} ps-list systeminformation.{processes,users,networkConnections,currentLoad}":
    MONITORS,
  "screenshot-desktop robotjs.screen.capture clipboardy.read navigator.clipboard.readText iohook.start": CAPTURES,
});

const BODY = "0.data 0.body 1.body 1.data 1.json 1.form";

const network = (): LibraryTable => ({
  "fetch axios axios.request got ky undici.request": { url: "0.url 0", method: "1.method 0.method", content: BODY },
  "{axios,got,ky,superagent}.{get,head}": { url: "0" },
  "{axios,got,ky,superagent}.{post,put,patch} navigator.sendBeacon": { url: "0", method: "=POST", content: "1" },
  "{axios,got,ky,superagent}.delete": { url: "0", method: "=DELETE" },
  "axios.create": { gives: "axios", keeps: "0.baseURL" },
  "http.{get,request}": {
    url: "0.hostname 0.host 0",
    method: "1.method 0.method",
    gives: "request",
    keeps: "0.hostname 0.host 0",
  },
  "XMLHttpRequest().open": { sets: "1", url: "1", method: "0" },
  "XMLHttpRequest().send": { url: "this", content: "0" },
  "WebSocket ws ws.WebSocket": { url: "0", gives: "ws", keeps: "0" },
  "ws.send": { url: "this", content: "0" },
  "net.Socket dgram.createSocket": { gives: "socket" },
  "{net,tls}.{connect,createConnection}": {
    url: "0.host 1 =localhost",
    traits: ["raw_socket"],
    gives: "socket",
    keeps: "0.host 1 =localhost",
  },
  "socket.connect": { sets: "0.host 1 =localhost", url: "0.host 1 =localhost", traits: ["raw_socket"] },
  "socket.send": { url: "4 2 this", content: "0", traits: ["raw_socket"] },
  "socket.on": { mark: "socket" },
  "socket.pipe": { ...action("hands a connection to another program", "remote_shell"), when: firstIs("child") },
  "*.listen Bun.serve Deno.{serve,listen}": LISTENS,
  "nodemailer.createTransport": { gives: "nodemailer", keeps: "0.host" },
  "nodemailer.sendMail": { url: "this", recipient: "0.to 0.cc 0.bcc", content: "0", traits: ["message"] },
});

function isOn(call: LibraryCall, selector: string): boolean {
  const value = pick(call, selector);
  return value?.kind === "constant" && value.value === true;
}

function isEmptyRecord(value: CodeValue | undefined): boolean {
  return value?.kind === "record" && value.slots.size === 0;
}

const services = (): LibraryTable => ({
  "better-sqlite3 sqlite3.Database sqlite3.verbose().Database sqlite.{Database,DatabaseSync}": {
    read: "0",
    keeps: "0",
  },
  "*.{query,execute,exec,run,prepare,raw,unsafe,$executeRaw,$executeRawUnsafe,$queryRaw,$queryRawUnsafe} postgres() sql":
    { sql: "0.text 0.sql 0" },
  "*.{dropDatabase,dropCollection,dropTable,dropTableIfExists,dropSchema,dropAllTables,obliterate,refreshDatabase,clearDatabase,flushall,flushAll,flushdb,flushDb}":
    DESTROYS_DATA,
  "*.{deleteMany,updateMany}": WRITES_MANY,
  // Sequelize and TypeORM drop every table first when they are forced.
  "*.sync": { ...DESTROYS_DATA, when: (call) => isOn(call, "0.force") },
  "*.synchronize": { ...DESTROYS_DATA, when: (call) => isOn(call, "0") },
  "*.destroy": { ...WRITES_ALL, when: (call) => isOn(call, "0.truncate") || isEmptyRecord(pick(call, "0.where")) },
});

export function javaScriptKnowledge(): Knowledge {
  return {
    language: "javascript",
    filesOf: (module) =>
      /^\.{0,2}\//.test(module) ? (/\.[cm]?[jt]s$/.test(module) ? [module] : [`${module}.js`, `${module}.ts`]) : [],
    rows: byName(valueRows(), files(), processes(), network(), services()),
    patterns: [
      ...sdkPatterns(),
      [/\.collection(\(\))?\.drop$/, DESTROYS_DATA],
      [
        /(^|\.)knex(\(\))+\.(del|delete|truncate)$|\.db\.delete\(\)\.(run|execute)$|\.(sequelize|schema)\.(drop|dropAllSchemas|truncate)$/,
        WRITES_ALL,
      ],
      [/\.[A-Z]\w*\.truncate$|\.getRepository\(\)\.clear$/, { ...WRITES_ALL, when: ({ args }) => args.length === 0 }],
    ],
    aliases: byName({
      "globalThis global window self": "",
      "fs.promises fs-extra graceful-fs": "fs",
      "path.posix": "path",
      "stream.promises": "stream",
      https: "http",
      "node-fetch cross-fetch undici.fetch": "fetch",
      "process.mainModule.require module.require process.getBuiltinModule module.createRequire()": "require",
      "import.meta.dirname": "__dirname",
      "import.meta.{filename,url}": "__filename",
      "Bun.env": "process.env",
    }),
  };
}
