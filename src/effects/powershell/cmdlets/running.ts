import { ANY_TEXT } from "../../gaps.ts";
import { UNKNOWN } from "../../programs/value.ts";
import { arrayOf, collected, either, type Item, leavesOf, NOTHING, optionsOf, SCALAR, textsOf } from "../items.ts";
import { asPath, providerOf } from "../paths.ts";
import { compileText, runCommandLine, runScriptFile } from "../programs.ts";
import { LOCATION, LOCATION_STACK, type PipeContext, type ScriptInputs } from "../runspace.ts";
import { type CmdletCall, type CmdletTable, LITERAL_PATH } from "./cmdlet.ts";

/** Words with which C# reaches outside itself. */
const COMPILED_CODE_ACTS =
  /\b(?:Delete|Process|DllImport|WebClient|HttpClient|Socket|TcpClient|Registry|WriteAll\w+)\b/;
const MAX_PUSHED = 32;

/** The folders that moving to `folders` may lead to. If a folder may be missing, the shell may stay where it is. */
function destinations(call: CmdletCall, folders: readonly Item[], mustSucceed: boolean): Item {
  return call.act((launch) => {
    const from = launch.cwd;
    const ends = folders.flatMap((folder) => {
      launch.cwd = from;
      launch.enter(providerOf(folder) || /^[-+]$/.test(folder.text) ? UNKNOWN : folder);
      return mustSucceed || launch.isInKnownFolder() ? [launch.cwd] : [launch.cwd, from];
    });
    return [either(ends.map((cwd) => ({ text: cwd ?? ANY_TEXT })))];
  });
}

function setLocation(call: CmdletCall): Item {
  const { variables } = call.runspace;
  const here = variables.get(LOCATION) ?? UNKNOWN;
  const onError = call.get("erroraction") ?? variables.get("erroractionpreference");
  const mustSucceed = call.context.succeeds === true || onError?.text.toLowerCase() === "stop";
  const given = call.paths();
  const isPush = call.name === "push-location";
  if (isPush) {
    const stacks = optionsOf(variables.get(LOCATION_STACK) ?? NOTHING);
    variables.set(
      LOCATION_STACK,
      either(stacks.map(({ elements = [] }) => arrayOf([here, ...elements.slice(0, MAX_PUSHED)]))),
    );
  }
  if (given.length > 0) variables.set(LOCATION, destinations(call, given, mustSucceed));
  // With no folder PowerShell 7 goes home, and 5.1 stays.
  else if (!isPush) variables.set(LOCATION, either([here, { text: call.runspace.scope.world.place.home }]));
  return NOTHING;
}

function popLocation({ runspace: { variables } }: CmdletCall): Item {
  const stacks = optionsOf(variables.get(LOCATION_STACK) ?? NOTHING).map(({ elements = [] }) => elements);
  variables.set(LOCATION, either(stacks.map(([top = UNKNOWN]) => top)));
  variables.set(LOCATION_STACK, either(stacks.map((stack) => arrayOf(stack.slice(1)))));
  return NOTHING;
}

/** Runs `body` in another process, which starts in `location` and leaves this shell's location as it is. */
function elsewhere({ runspace: { variables } }: CmdletCall, location: Item | undefined, body: () => Item): Item {
  return variables.scoped((own) => {
    own(LOCATION);
    if (location) variables.set(LOCATION, location);
    return body();
  });
}

function workingFolder(call: CmdletCall): Item | undefined {
  const folders = call.all("workingdirectory").map((folder) => asPath(folder));
  return folders.length > 0 ? destinations(call, folders, true) : undefined;
}

function invokeExpression(call: CmdletCall): Item {
  const { runspace, context } = call;
  const outputs = textsOf(call.get("command") ?? call.input ?? UNKNOWN, "\n").map((code) => () => {
    const { script } = compileText(runspace, call.name, code, context);
    return script ? runspace.invoke(script, { args: [], isDotted: true }, context) : UNKNOWN;
  });
  return outputs.length === 1 && outputs[0] ? outputs[0]() : runspace.variables.oneOf(outputs);
}

function runBlocks(call: CmdletCall, context: PipeContext): Item {
  const { runspace, input } = call;
  const list = call.get("argumentlist");
  const invocation: ScriptInputs = { input, args: (list?.elements ?? leavesOf(list)).map((value) => ({ value })) };
  const given = [...call.all("scriptblock", "initializationscript"), ...call.bound.rest];
  const scripts = given.flatMap(({ script }) => script ?? []);
  const files = call.all("filepath");
  if (scripts.length === 0 && files.length === 0 && given.length > 0) call.mark("dynamic");
  return collected([
    ...scripts.map((script) => runspace.invoke(script, invocation, context)),
    ...files.map((file) => runScriptFile(runspace, file, invocation, context)),
  ]);
}

function invokeCommand(call: CmdletCall): Item {
  // With two values by position, the first is the machine.
  const positional = call.bound.rest.length > 0 ? call.all("scriptblock").filter(({ script }) => !script) : [];
  const [machine] = [
    ...call.all("computername", "hostname", "session", "vmname", "containerid", "connectionuri"),
    ...positional,
  ];
  if (!machine) return runBlocks(call, call.context);
  const remote = machine.text.includes(ANY_TEXT) ? "another machine" : machine.text.toLowerCase();
  return elsewhere(call, UNKNOWN, () => runBlocks(call, { ...call.context, remote }));
}

function startProcess(call: CmdletCall): Item {
  const { runspace, context } = call;
  const isElevated = call.all("verb").some(({ text }) => /^runas/i.test(text));
  const inner: PipeContext = isElevated ? { ...context, traits: [...context.traits, "privileged"] } : context;
  const output = elsewhere(call, workingFolder(call), () => {
    const files = call.all("filepath").filter(({ text }) => !/^https?:/i.test(text));
    return either(files.map((file) => runCommandLine(runspace, file, call.get("argumentlist") ?? NOTHING, inner)));
  });
  call.act((launch) => {
    for (const url of call.all("filepath")) if (/^https?:/i.test(url.text)) launch.contact(url);
    for (const file of call.all("redirectstandardinput")) launch.read(asPath(file));
    for (const file of call.all("redirectstandardoutput", "redirectstandarderror")) {
      if (!/^nul$/i.test(file.text)) launch.write(asPath(file), { ...UNKNOWN, downloaded: output.downloaded });
    }
    return [];
  });
  // It stands for a process that the script started, which it may stop again.
  return SCALAR;
}

function importModule(call: CmdletCall): Item {
  const files = call.all("name").filter(({ text }) => /\.psm?1$/i.test(text));
  for (const file of files) runScriptFile(call.runspace, file, { args: [], isDotted: true }, call.context);
  return NOTHING;
}

function setAlias(call: CmdletCall): Item {
  const { definitions, scope } = call.runspace;
  for (const { text } of call.all("name")) {
    const meanings = [...(definitions.get(text.toLowerCase()) ?? []), ...call.all("value")];
    scope.spend(meanings.length);
    definitions.set(text.toLowerCase(), meanings);
  }
  return NOTHING;
}

function addType(call: CmdletCall): Item {
  const code = call.all("typedefinition", "memberdefinition");
  if (code.some(({ downloaded }) => downloaded)) call.mark("downloaded");
  const acts = code.some(({ text }) => text === ANY_TEXT || COMPILED_CODE_ACTS.test(text));
  return acts ? call.mark("dynamic") : NOTHING;
}

export function runningCmdlets(): CmdletTable {
  const blocks = {
    positional: "scriptblock=command=expression",
    named: `argumentlist=args filepath=pspath initializationscript workingdirectory computername=cn hostname session
      vmname containerid connectionuri=uri`,
    switches: `asjob usessl nonewscope hidecomputername=hcn indisconnectedsession=disconnected allowredirection
      enablenetworkaccess runasadministrator remotedebug sshtransport runas32`,
    takesBlocks: true,
  };
  return {
    "set-location sl cd chdir, push-location pushd": {
      positional: "path",
      named: LITERAL_PATH,
      switches: "passthru",
      run: setLocation,
    },
    "pop-location popd": { switches: "passthru", run: popLocation },
    "get-location gl pwd": {
      switches: "stack",
      run: (call) => call.act(({ cwd }) => [{ text: cwd ?? ANY_TEXT, type: "file" }]),
    },
    "invoke-expression iex": { positional: "command", run: invokeExpression },
    "invoke-command icm, measure-command": { ...blocks, run: invokeCommand },
    "start-job sajb, start-threadjob": {
      ...blocks,
      run: (call) => elsewhere(call, workingFolder(call), () => runBlocks(call, call.context)),
    },
    "start-process saps start, invoke-item ii": {
      positional: "filepath=path=pspath=literalpath argumentlist=args",
      named: "workingdirectory verb redirectstandardinput=rsi redirectstandardoutput=rso redirectstandarderror=rse",
      switches: "wait nonewwindow=nnw passthru loaduserprofile=lup usenewenvironment",
      run: startProcess,
    },
    "import-module ipmo": {
      positional: "name",
      switches:
        "force global passthru ascustomobject disablenamechecking noclobber=nooverwrite skipeditioncheck usewindowspowershell=usewinps",
      run: importModule,
    },
    "set-alias sal, new-alias nal": { positional: "name value", switches: "force passthru", run: setAlias },
    "add-type": {
      positional: "typedefinition memberdefinition",
      named: "assemblyname=an path",
      switches: "passthru ignorewarnings",
      run: addType,
    },
  };
}
