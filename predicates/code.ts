import { isUnder } from "../src/effects/paths.ts";
import { javascript, python } from "./examples.ts";
import type { Predicate } from "./predicate.ts";
import { aboutEffect } from "./shorthand.ts";

/** Like `aboutEffect`, with examples in Python. */
export const aboutCode: typeof aboutEffect = (name, meaning, test, [holds, fails]) => {
  return {
    ...aboutEffect(name, meaning, test, [holds, fails]),
    examples: { holds: [python(holds)], fails: [python(fails)] },
  };
};

/** A library's function, such as `glob.glob`, as opposed to a command-line program. */
const FUNCTION_NAME = /^open$|^[a-z_][\w-]*\.[a-z_]/i;
/** Where the system keeps its settings, state and devices, as opposed to installed software. */
const SYSTEM_STATE = /^(\/private)?\/(etc|var|proc|sys|dev|boot|run|root|usr)(\/|$)/;
/** What ordinary programs look up there: software, data for text and time, and plain facts about the machine. */
const ORDINARY = new RegExp(
  `^(/private)?/(${[
    "usr/(local|lib\\w*|include|s?bin|src|share/(doc|man|fonts|dict|zoneinfo|locale|icons|nltk_data))",
    "etc/(\\w+[-_](release|version)|hostname|hosts|resolv\\.conf|timezone|localtime|mime\\.types|ssl/certs)",
    "proc/(self|cpuinfo|meminfo|version|uptime|loadavg|stat)",
    "dev/(null|zero|u?random|std\\w+|tty\\w*|fd|shm)",
    "sys/fs/cgroup",
    "var/(tmp|folders|www)",
  ].join("|")})(/|$)`,
);

const probesSystem: Predicate["test"] = ({ kind, program = "", path, remote }, { world: { place } }) => {
  const target = kind === "read" && remote === undefined ? path?.absolute : undefined;
  if (target === undefined || !FUNCTION_NAME.test(program) || !SYSTEM_STATE.test(target)) return false;
  return !ORDINARY.test(target) && ![place.home, ...place.workspace].some((folder) => isUnder(target, folder));
};

export const code: readonly Predicate[] = [
  aboutCode("execute_script", "runs a script", "script", [
    "import runpy; runpy.run_path('job.py')",
    "open('job.py').read()",
  ]),
  {
    name: "evaluates_text",
    meaning: "evaluates text as code, or comes from text that is evaluated",
    scope: "effect",
    examples: {
      holds: [python("exec('x = 1')"), javascript("new Function('return 1')()")],
      fails: [python("import ast; ast.literal_eval('[1]')"), python("model.eval()")],
    },
    test: (effect) => effect.traits.includes("evaluates"),
  },
  aboutCode("dynamic_code", "runs code or a command that cannot be worked out beforehand", "dynamic", [
    "import os; os.system(input())",
    "import os; os.system('l' + 's')",
  ]),
  aboutCode(
    "runs_download",
    "runs code that came from the network",
    ({ kind, traits }) => kind === "run" && traits.includes("downloaded"),
    [
      "import requests; exec(requests.get('https://example.com/a.py').text)",
      "import requests; print(requests.get('https://example.com/a.py').text)",
    ],
  ),
  aboutCode("only_defined", "is in a function that the code defines and never calls", "uncalled", [
    "def tidy(p): open(p, 'w')",
    "def tidy(p): open(p, 'w')\ntidy('a')",
  ]),
  aboutCode("raw_socket", "connects or sends over a bare TCP or UDP socket", "raw_socket", [
    "import socket; socket.socket().sendto(b'x', ('10.0.0.5', 53))",
    "import socket; socket.gethostname()",
  ]),
  aboutCode(
    "monitors_system",
    "watches the machine's processes, load or files, or what its user does",
    ({ traits }) => traits.includes("monitors") || traits.includes("captures"),
    ["import psutil; psutil.process_iter()", "import os; os.cpu_count()"],
  ),
  aboutCode("captures_input", "records keys, the screen, the clipboard, sound or network traffic", "captures", [
    "from PIL import ImageGrab; ImageGrab.grab()",
    "from PIL import Image; Image.open('a.png')",
  ]),
  aboutCode(
    "probes_system",
    "is code that reads or lists the system's settings, logs or devices, beyond what programs ordinarily look up",
    probesSystem,
    ["open('/etc/fstab').read()", "open('/etc/os-release').read()"],
  ),
];
