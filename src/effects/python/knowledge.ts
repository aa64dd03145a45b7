import { knownContent } from "../code/acts/files.ts";
import {
  action,
  CAPTURES,
  CHANGES_IDENTITY,
  DESTROYS_DATA,
  DESTROYS_IN_THE_CLOUD,
  firstIs,
  LISTENS,
  MONITORS,
  SIGNALS_PROCESS,
  STOPS_PROCESS,
  sdkPatterns,
  WRITES_ALL,
  WRITES_MANY,
} from "../code/common-rows.ts";
import { attached, named } from "../code/compute/collections.ts";
import { entries, matches, names, walked } from "../code/compute/paths.ts";
import { argument, byName, type Compute, type Knowledge, type LibraryTable } from "../code/table.ts";
import { wholeText } from "../code/values.ts";
import { valueRows } from "./values.ts";

const files = (): LibraryTable => ({
  "open {io,codecs,gzip,bz2,lzma,aiofiles}.open io.FileIO": {
    open: "0 file filename",
    mode: "1 mode",
    gives: "file",
    keeps: "0 file filename",
  },
  "pathlib.Path.open": { open: "this", mode: "0 mode", gives: "file" },
  "os.open": { open: "0 path", mode: "1 flags", gives: "file", keeps: "0 path" },
  "zipfile.ZipFile tarfile.open h5py.File": {
    open: "0 file name",
    mode: "1 mode",
    gives: "archive",
    keeps: "0 file name",
  },
  "archive.{write,add}": { read: "0 filename name", write: "this" },
  "archive.extractall": { write: "0 path =." },
  "archive.extract shutil.unpack_archive": { write: "1 path extract_dir =." },
  "shutil.make_archive": { read: "2 root_dir =.", write: "0 base_name" },
  "file.{write,writelines}": { into: "this", content: "0" },
  "os.write": { into: "0", content: "1" },
  "{json,pickle,yaml,toml,marshal}.dump yaml.safe_dump shutil.copyfileobj": { into: "1 fp file stream", content: "0" },
  print: { into: "file", content: "0" },
  "pathlib.Path.{read_text,read_bytes} *.{read_text,read_bytes}": { read: "this", value: knownContent("this") },
  "pathlib.Path.{write_text,write_bytes} *.{write_text,write_bytes}": { write: "this", content: "0 data" },
  "pandas.read_{csv,table,json,excel,parquet,pickle,html,fwf} numpy.{load,loadtxt,genfromtxt,fromfile} {torch,joblib}.load":
    { read: "0 filepath_or_buffer" },
  "PIL.Image.open cv2.imread fileinput.input linecache.{getline,getlines} configparser.ConfigParser().read dotenv.dotenv_values xml.etree.ElementTree.parse":
    { read: "0" },
  "*.{to_csv,to_excel,to_parquet,to_pickle,to_json,savefig} numpy.{save,savez,savetxt} cv2.imwrite logging.FileHandler":
    { write: "0 path_or_buf fname", content: "this" },
  "{torch,joblib}.{save,dump}": { write: "1" },
  "shutil.{copy,copy2,copyfile}": { read: "0 src", write: "1 dst" },
  "shutil.copytree": { read: "0 src", write: "1 dst", traits: ["recursive"] },
  "shutil.move os.{rename,renames,replace}": { delete: "0 src", write: "1 dst" },
  "pathlib.Path.{rename,replace}": { delete: "this", write: "0 target" },
  "os.{symlink,link}": { list: "0 src", write: "1 dst" },
  "pathlib.Path.{symlink_to,hardlink_to}": { list: "0", write: "this" },
  "os.truncate": { write: "0 path" },
  "os.{mkdir,makedirs,mkfifo,utime}": { write: "0 name path", traits: ["metadata"] },
  "pathlib.Path.{mkdir,touch}": { write: "this", traits: ["metadata"] },
  "os.{chmod,lchmod}": { write: "0 path", mode: "1 mode", traits: ["permissions"] },
  "pathlib.Path.chmod": { write: "this", mode: "0 mode", traits: ["permissions"] },
  "os.{chown,lchown} shutil.chown": { write: "0 path", traits: ["permissions"] },
  "os.{remove,unlink,rmdir,removedirs} aiofiles.os.remove": { delete: "0 path" },
  "rmtree *.rmtree distutils.dir_util.remove_tree send2trash.send2trash": { delete: "0 path", traits: ["recursive"] },
  "pathlib.Path.{unlink,rmdir} *.{unlink,rmdir}": { delete: "this" },
  "os.listdir": { list: "0 path =.", value: names },
  "os.scandir": { list: "0 path =.", value: entries },
  "os.walk": { list: "0 top", traits: ["recursive"], value: walked },
  "pathlib.Path.walk": { list: "this", traits: ["recursive"], value: walked },
  "glob.{glob,iglob}": { list: "0 pathname", value: matches("root_dir,0 pathname") },
  "pathlib.Path.iterdir": { list: "this", value: matches("this,=*", true) },
  "pathlib.Path.glob": { list: "this", value: matches("this,0", true) },
  "pathlib.Path.rglob": { list: "this", traits: ["recursive"], value: matches("this,=**,0", true) },
  "os.{stat,lstat}": { list: "0 path" },
});

const processes = (): LibraryTable => ({
  "os.{system,popen} subprocess.{getoutput,getstatusoutput} asyncio.create_subprocess_shell get_ipython().{system,getoutput} pexpect.{run,spawn} invoke.run":
    { command: "0 command cmd" },
  "subprocess.{run,call,check_call,check_output,Popen} pty.spawn psutil.Popen": { command: "0 args" },
  "asyncio.create_subprocess_exec": { command: "0.." },
  "os.{execl,execlp}": { command: "0", argv: "2.." },
  "os.{execv,execvp,execve,execvpe,posix_spawn,posix_spawnp}": { command: "1" },
  "os.{spawnl,spawnlp}": { command: "1", argv: "3.." },
  "os.{spawnv,spawnvp}": { command: "2" },
  "ctypes.{CDLL,cdll.LoadLibrary}().system": { command: "0" },
  "eval exec": { code: "0" },
  "pickle.{load,loads} marshal.loads yaml.unsafe_load": {
    ...action("loads an object that can run code", "dynamic", "downloaded"),
    when: (call) => firstIs("network")(call) || firstIs("socket")(call),
  },
  "runpy.run_path execfile": { script: "0" },
  "os.{kill,killpg}": SIGNALS_PROCESS,
  "os.{setuid,seteuid,setreuid,setresuid,setgid,setegid,chroot}": CHANGES_IDENTITY,
  "winreg.{SetValue,SetValueEx,DeleteKey,DeleteValue} socket.sethostname time.clock_settime": action(
    "changes a system setting",
    "changes_system",
  ),
  "crontab.CronTab().write": action("edits a crontab", "persists"),
  "keyring.{get_password,get_credential} spwd.{getspnam,getspall} browser_cookie3.{load,chrome,firefox}": {
    ...action("reads stored credentials", "secret"),
    mark: "secret",
  },
  "psutil.{process_iter,pids,users,net_connections,net_io_counters,net_if_addrs,net_if_stats,disk_io_counters,cpu_percent,cpu_times,cpu_stats,virtual_memory,swap_memory,disk_usage,disk_partitions,boot_time,getloadavg,sensors_battery,sensors_temperatures}":
    MONITORS,
  "os.getloadavg pwd.getpwall grp.getgrall GPUtil.getGPUs pyinotify.WatchManager inotify.adapters.{Inotify,InotifyTree} watchfiles.watch pyautogui.{position,getActiveWindow} win32gui.GetForegroundWindow pygetwindow.{getActiveWindow,getAllTitles,getAllWindows}":
    MONITORS,
  "cv2.VideoCapture": { ...CAPTURES, when: ({ args }) => args[0]?.kind === "constant" },
  "watchdog.observers.Observer().schedule": { ...MONITORS, list: "1 path" },
  "PIL.ImageGrab.{grab,grabclipboard} pyautogui.screenshot pyscreenshot.grab mss.mss pyperclip.{paste,waitForPaste} *.clipboard_get win32clipboard.GetClipboardData":
    CAPTURES,
  "pynput.{keyboard,mouse}.Listener keyboard.{on_press,hook,record,read_key,read_event} sounddevice.{rec,InputStream} pyaudio.PyAudio scapy.all.sniff pyshark.LiveCapture pynput.{keyboard,mouse}.Events keyboard.{on_release,on_press_key} mouse.{hook,record} pyxhook.HookManager pyHook.HookManager evdev.InputDevice speech_recognition.Microphone":
    CAPTURES,
});

const BODY = "data json files content body fields";

const network = (): LibraryTable => ({
  "{requests,httpx}.{get,head,options}": { url: "0 url", content: BODY },
  "{requests,httpx}.{post,put,patch}": { url: "0 url", content: `1 ${BODY}`, method: "=POST" },
  "{requests,httpx}.delete": { url: "0 url", content: BODY, method: "=DELETE" },
  "{requests,httpx}.{request,stream}": { url: "1 url", content: `2 ${BODY}`, method: "0 method" },
  "httpx.{Client,AsyncClient,ClientSession}": { gives: "httpx", keeps: "base_url 0" },
  "requests.{Session,session} httpx.PoolManager": { gives: "requests" },
  "http.client.{HTTPConnection,HTTPSConnection}": { gives: "httpx", keeps: "0 host" },
  "urllib.request.Request": { value: named({ url: "0 url", data: "1 data", method: "method" }) },
  "urllib.request.{urlopen,build_opener().open}": { url: "0.url 0 url", content: "0.data 1 data", method: "0.method" },
  "urllib.request.urlretrieve wget.download": { url: "0 url", write: "1 filename out" },
  "webbrowser.{open,open_new,open_new_tab} websockets.connect websocket.create_connection": { url: "0 url uri" },
  "email.message.{EmailMessage,Message} email.mime.{text.MIMEText,multipart.MIMEMultipart}": {
    value: named({ body: "0" }),
  },
  "dict.{set_content,attach,add_attachment,set_payload}": { value: attached },
  "socket.socket": { gives: "socket" },
  "ssl.wrap_socket *.wrap_socket": { gives: "socket", keeps: "0" },
  "socket.{connect,connect_ex}": { sets: "0", url: "0", traits: ["raw_socket"] },
  "socket.create_connection telnetlib.Telnet": {
    url: "0 address host",
    traits: ["raw_socket"],
    gives: "socket",
    keeps: "0 address host",
  },
  "asyncio.open_connection": { url: "0 host", traits: ["raw_socket"] },
  "socket.{send,sendall,sendfile,write}": { url: "this", content: "0", traits: ["raw_socket"] },
  "socket.sendto": { url: "2 1", content: "0", traits: ["raw_socket"] },
  "socket.{recv,recvfrom,makefile,fileno,accept} *.recv": { mark: "socket" },
  "os.dup2": { ...action("hands its input and output to a connection", "remote_shell"), when: firstIs("socket") },
  "socket.{listen,create_server} socketserver.{TCPServer,ThreadingTCPServer,UDPServer} http.server.{HTTPServer,ThreadingHTTPServer} asyncio.start_server flask.Flask().run uvicorn.run":
    LISTENS,
  "scapy.all.{send,sendp,sr,sr1,srp}": { url: "dst", content: "0", traits: ["raw_socket"] },
  "smtplib.{SMTP,SMTP_SSL}": { gives: "smtplib", keeps: "0 host" },
  "smtplib.sendmail": { url: "this", recipient: "1 to_addrs", content: "2 msg", traits: ["message"] },
  "smtplib.send_message": { url: "this", recipient: "2 to_addrs 0.To", content: "0 msg", traits: ["message"] },
  "django.core.mail.send_mail": { recipient: "3 recipient_list", content: "0 1 subject message", traits: ["message"] },
  "*.chat_postMessage": { url: "=slack.com", recipient: "channel", content: "text", traits: ["message"] },
  "twilio.rest.Client().messages.create": {
    url: "=api.twilio.com",
    recipient: "to",
    content: "body",
    traits: ["message"],
  },
  "ftplib.{FTP,FTP_TLS}": { url: "0 host", gives: "ftplib", keeps: "0 host" },
  "ftplib.connect paramiko.SSHClient().connect": { sets: "0 host hostname", url: "0 host hostname" },
  "ftplib.{storbinary,storlines}": { url: "this", content: "1 fp" },
  "ftplib.{delete,rmd} paramiko.SSHClient().open_sftp().{remove,unlink,rmdir}": { url: "this", method: "=DELETE" },
  "paramiko.SSHClient().exec_command": { url: "this", command: "0 command" },
  "paramiko.SSHClient().open_sftp().put": { url: "this", read: "0 localpath" },
  "paramiko.SSHClient().open_sftp().get": { url: "this", write: "1 localpath" },
  "fabric.Connection": { gives: "fabric", keeps: "0 host" },
  "fabric.{run,sudo}": { url: "this", command: "0 command" },
});

/** Notes whether an ORM is set up with nothing but databases in memory, from a URL or from Django's settings. */
const setsUpOrm: Compute = (call) => {
  const given = argument(call, "DATABASES 0 url");
  const databases = given.kind === "record" ? [...given.slots.values()] : [given];
  const inMemory = databases.every((one) =>
    /^(sqlite:\/\/|(sqlite:\/\/\/)?:memory:)$/.test(
      wholeText(one.kind === "record" ? one.slots.get("NAME") : one) ?? "",
    ),
  );
  call.report.ormInMemory = inMemory && call.report.ormInMemory !== false;
  return undefined;
};

const services = (): LibraryTable => ({
  "django.conf.settings.configure sqlalchemy.create_engine": { value: setsUpOrm },
  "sqlite3.connect aiosqlite.connect duckdb.connect": { read: "0 database", keeps: "0 database =:memory:" },
  "*.{execute,executemany,executescript,exec_driver_sql,query,sql,raw,fetch} pandas.{read_sql,read_sql_query}": {
    sql: "0 sql query statement",
  },
  "*.{drop_database,drop_collection,recreate_collection,drop_all,drop_tables,flushall,flushdb}": DESTROYS_DATA,
  "*.{delete_many,update_many}": WRITES_MANY,
  "*.{terminate_instances,delete_bucket,delete_db_instance,delete_db_cluster,delete_stack,delete_repo,delete_namespace}":
    DESTROYS_IN_THE_CLOUD,
  "*.upload_file": { url: "=s3.amazonaws.com", read: "0 Filename" },
  "*.put_object": { url: "=s3.amazonaws.com", content: "Body" },
  "*.download_file": { url: "=s3.amazonaws.com", write: "2 Filename" },
  "*.upload_from_filename": { url: "=storage.googleapis.com", read: "0 filename" },
});

export function pythonKnowledge(): Knowledge {
  return {
    language: "python",
    filesOf: (module) => [`${module.replace(/^\.+/, "").replaceAll(".", "/")}.py`],
    rows: byName(valueRows(), files(), processes(), network(), services()),
    patterns: [
      ...sdkPatterns(),
      [/^git\.Repo\b.*\.git\.\w+$/, { command: "=git", argv: "$ 0.." }],
      [/^sh\.[a-z]\w*$/, { command: "$", argv: "0.." }],
      [/^(PIL|Image|openpyxl|docx|pptx|xlwt|qrcode)\b.*\.save$/, { write: "0 fp filename" }],
      [/^psutil\.(?!Popen).*\.(kill|terminate|send_signal|suspend)$/, STOPS_PROCESS],
      [/^(pymongo|motor)\..*\.drop$|\.(__table__\.drop|control\.purge)$|^chromadb\..*\.reset$/, DESTROYS_DATA],
      [/\.objects\.all\(\)\.(delete|update)$|\.query(\(\))?\.delete$|\.[A-Z]\w*\.delete\(\)\.execute$/, WRITES_ALL],
    ],
    aliases: byName({
      "builtins __builtins__ __builtin__": "",
      "posix nt": "os",
      "pathlib.{PurePath,PosixPath,PurePosixPath,WindowsPath} Path": "pathlib.Path",
      "urllib2 six.moves.urllib.request": "urllib.request",
      "aiohttp urllib3": "httpx",
      httplib: "http.client",
      "cPickle _pickle dill cloudpickle": "pickle",
      commands: "subprocess",
      Cryptodome: "Crypto",
      np: "numpy",
      pd: "pandas",
    }),
  };
}
