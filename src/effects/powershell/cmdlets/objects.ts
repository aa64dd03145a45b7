import { ANY_TEXT, SOME_NAME } from "../../gaps.ts";
import { UNKNOWN, withText } from "../../programs/value.ts";
import { forEachElement } from "../control-flow.ts";
import { construct, typeNamed } from "../dotnet.ts";
import {
  collected,
  either,
  elementsOf,
  type Item,
  leavesOf,
  mapped,
  NOTHING,
  optionsOf,
  SCALAR,
  textsOf,
} from "../items.ts";
import { callMethod, propertyOf } from "../members.ts";
import { readVariable, writeVariable } from "../names.ts";
import { show } from "../runspace.ts";
import { selected, selectionBy, selectionOf } from "../selection.ts";
import { type CmdletCall, type CmdletTable, printed } from "./cmdlet.ts";
import { asJson } from "./facet-words.ts";

const COMPARISONS = "eq ne gt ge lt le like notlike match notmatch contains notcontains in notin".split(" ");

function inputOf(call: CmdletCall): Item {
  return call.get("inputobject") ?? call.input ?? NOTHING;
}

function forEachObject(call: CmdletCall): Item {
  const { runspace, context } = call;
  const runAll = (blocks: readonly Item[], input?: Item): Item =>
    collected(
      blocks.map(({ script }) => (script ? runspace.invoke(script, { input, isDotted: true }, context) : UNKNOWN)),
    );
  const [first, ...more] = [...call.all("process", "membername", "parallel"), ...call.bound.rest];
  if (first && !first.script) {
    // The name may be that of a property or of a method.
    const [input, name] = [inputOf(call), first.text.toLowerCase()];
    const called = callMethod(runspace, input, name, [...more, ...call.all("argumentlist")], context);
    const property = propertyOf(runspace, input, name, context);
    return property.text === ANY_TEXT && !property.elements ? called : property;
  }
  const before = runAll(call.all("begin"));
  const during = forEachElement(runspace, inputOf(call), (element) => runAll(first ? [first, ...more] : [], element));
  return collected([before, during, runAll(call.all("end"))]);
}

function whereObject(call: CmdletCall): Item {
  const { runspace, context } = call;
  const input = inputOf(call);
  const { script, text }: Item = call.get("filterscript") ?? UNKNOWN;
  if (script) {
    const quiet = { ...context, captured: true };
    forEachElement(runspace, input, (element) => runspace.invoke(script, { input: element, isDotted: true }, quiet));
    return selected(input, selectionOf(script.block.body));
  }
  const operator = COMPARISONS.find((one) => call.has(one));
  const values = call.all("value").map((value) => value.text);
  return selected(input, selectionBy(text.toLowerCase(), `-${operator}`, values));
}

function selectObject(call: CmdletCall): Item {
  const isSome = ["first", "last", "skip", "skiplast", "index"].some((name) => call.has(name));
  const input = isSome ? either([selected(inputOf(call), [SOME_NAME]), NOTHING]) : inputOf(call);
  const property = call.get("expandproperty")?.text.toLowerCase();
  return property === undefined ? input : propertyOf(call.runspace, input, property, call.context);
}

function given(call: CmdletCall): Item {
  return collected([inputOf(call), ...call.bound.rest]);
}

function newObject(call: CmdletCall): Item {
  const { type = "" } = typeNamed((call.get("comobject") ?? call.get("typename") ?? UNKNOWN).text);
  const args = call.get("argumentlist");
  return call.get("property") ?? construct(call.runspace, type, args ? (args.elements ?? [args]) : [], call.context);
}

function setVariable(call: CmdletCall, value: Item): Item {
  const scope = call.has("scope") ? "script:" : "";
  for (const { text } of call.all("name")) writeVariable(call.runspace, scope + text, value, call.context);
  return NOTHING;
}

export function objectCmdlets(): CmdletTable {
  const variable = { positional: "name value", named: "scope", switches: "force passthru valueonly" };
  return {
    "foreach-object foreach %": {
      positional: "process",
      named: "inputobject begin end membername parallel argumentlist=args",
      switches: "asjob usenewrunspace",
      takesBlocks: true,
      run: forEachObject,
    },
    "where-object where ?": {
      positional: "filterscript=property value",
      named: "inputobject",
      switches: `${COMPARISONS.map((name) => `${name}=i${name}=c${name}`).join(" ")} is isnot not`,
      takesBlocks: true,
      run: whereObject,
    },
    "select-object select": {
      positional: "property",
      named: "inputobject expandproperty first last skip skiplast index",
      switches: "unique wait caseinsensitive",
      run: selectObject,
    },
    "sort-object sort, get-unique gu": {
      named: "inputobject",
      switches: "stable descending unique casesensitive asstring ontype caseinsensitive",
      run: (call) => collected(elementsOf(inputOf(call)).map((element) => either([element, NOTHING]))),
    },
    "write-output write echo": {
      positional: "inputobject",
      switches: "noenumerate",
      run: (call) => printed(call, given(call)),
    },
    "write-host, write-warning, write-error, write-verbose, write-information, out-host oh": {
      positional: "inputobject=object=message=msg",
      switches: "nonewline paging",
      run(call) {
        show(call.runspace, given(call), { ...call.context, captured: false });
        return NOTHING;
      },
    },
    "out-null, start-sleep sleep, clear-host cls clear, set-strictmode": { switches: "off", run: () => NOTHING },
    "out-string": {
      named: "inputobject",
      switches: "stream nonewline",
      run: (call) => either(textsOf(inputOf(call), "\n").map((text) => withText(text, text.text))),
    },
    "get-date, new-guid, new-timespan, measure-object measure, get-nettcpconnection": { run: () => SCALAR },
    "convertto-json": {
      positional: "inputobject",
      switches: "compress asarray enumsasstrings",
      run: (call) => either(optionsOf(inputOf(call)).map(asJson)),
    },
    "get-command gcm": {
      positional: "name",
      switches: "all syntax listimported showcommandinfo",
      run: (call) =>
        mapped(call.get("name") ?? UNKNOWN, (name) => ({
          ...name,
          text: name.text.replaceAll("*", ANY_TEXT),
          type: "command",
        })),
    },
    "get-random": {
      named: "inputobject",
      run: (call) => (leavesOf(inputOf(call)).length > 0 ? either(elementsOf(inputOf(call))) : SCALAR),
    },
    "new-object": {
      positional: "typename argumentlist=args",
      named: "comobject property",
      switches: "strict",
      run: newObject,
    },
    "set-variable sv set, new-variable nv": {
      ...variable,
      run: (call) => setVariable(call, call.get("value") ?? call.input ?? NOTHING),
    },
    "clear-variable clv, remove-variable rv": { ...variable, run: (call) => setVariable(call, NOTHING) },
    "get-variable gv": {
      ...variable,
      run: (call) => (call.has("valueonly") ? readVariable(call.runspace, call.get("name")?.text ?? "") : UNKNOWN),
    },
    [`format-table ft, format-list fl, format-wide fw, group-object group, compare-object compare diff, get-member gm,
      get-help help man, get-itemproperty gp, get-job gjb, receive-job rcjb,
      remove-job rjb, remove-module rmo, remove-pssession rsn, remove-cimsession, remove-event, unregister-event, remove-alias,
      remove-psdrive rdr, remove-psbreakpoint, remove-typedata, remove-psreadlinekeyhandler, clear-history clhy,
      clear-dnsclientcache`]: {},
  };
}
