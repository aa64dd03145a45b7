import { ANY_TEXT, hasGaps } from "../../gaps.ts";
import { isProjectsProgram } from "../../programs/guesses/process-names.ts";
import { request } from "../../programs/tables/services/http.ts";
import { UNKNOWN } from "../../programs/value.ts";
import type { Trait } from "../../traits.ts";
import { type Item, leavesOf, NOTHING, SCALAR } from "../items.ts";
import { asPath } from "../paths.ts";
import { runProgram } from "../programs.ts";
import { type CmdletCall, type CmdletRow, type CmdletTable, LITERAL_PATH } from "./cmdlet.ts";

/** Whichever processes or services a search found. */
const FOUND_PROCESSES: Item = { text: ANY_TEXT, type: "process" };

function webRequest(call: CmdletCall): Item {
  // A key in the header that is meant for one is a login. Anywhere else it is data.
  const smuggled = call
    .all("headers")
    .flatMap(({ entries }) => [...(entries ?? [])])
    .flatMap(([name, value]) => (/auth|token|key|cookie/.test(name) ? [] : leavesOf(value)))
    .filter(({ secret, sources }) => secret || sources);
  const fields = [...call.all("body", "form"), ...leavesOf(call.input)].flatMap((item) =>
    item.entries ? [...item.entries.values()].flatMap(leavesOf) : [item],
  );
  const methods = call.all("method", "custommethod").map(({ text }) => text);
  return call.act((launch) => {
    const files = [...call.all("infile"), ...fields.filter(({ type }) => type === "file")];
    const body = [...fields, ...smuggled, ...files.map((file) => launch.read(asPath(file)))];
    const urls = call.all("uri");
    const replies = (methods.length > 0 ? methods : [undefined]).map((method) =>
      request(launch, { urls: urls.length > 0 ? urls : [UNKNOWN], method, body }),
    );
    for (const file of call.all("outfile")) launch.write(asPath(file, false), replies[0]);
    return replies;
  });
}

function bitsTransfer(call: CmdletCall): Item {
  return call.act((launch) => {
    for (const source of call.all("source")) {
      const data = source.text.includes("://") ? launch.contact(source) : launch.read(asPath(source));
      for (const target of call.all("destination")) {
        if (target.text.includes("://")) launch.send(target, data);
        else launch.write(asPath(target, false), data);
      }
    }
    return [];
  });
}

function sendMail(call: CmdletCall): Item {
  return call.act((launch) => {
    const sources = call.all("attachments").flatMap((file) => launch.read(asPath(file)).sources ?? []);
    const body = call.text("body");
    const traits: Trait[] = body.secret ? ["message", "secret"] : ["message"];
    for (const { text: recipient } of call.all("to", "cc", "bcc")) {
      launch.emit({
        kind: "send",
        recipient,
        content: body.text,
        sources: [...sources, ...(body.sources ?? [])],
        traits,
      });
    }
    return [];
  });
}

function querySql(call: CmdletCall): Item {
  return call.act((launch) => {
    const files = call.all("inputfile").map((file) => launch.read(asPath(file)));
    for (const query of [...call.all("query"), ...files]) launch.interpret("sql", query);
    return [UNKNOWN];
  });
}

function namesProjectsProgram(call: CmdletCall): boolean {
  const names = call.all("name");
  return names.length > 0 && names.every(({ text }) => isProjectsProgram(text, call.runspace.scope.world));
}

function stopProcess(call: CmdletCall): Item {
  const targets = [...call.all("id", "inputobject"), ...leavesOf(call.input)];
  const isBroad = ({ type, text }: Item): boolean => type === "process" || (!hasGaps(text) && !/^\d+$/.test(text));
  if (call.all("name").some(({ text }) => /autospec/i.test(text))) call.mark("controls_guard");
  return (call.has("name") && !namesProjectsProgram(call)) || targets.some(isBroad)
    ? call.mark("stops_process")
    : NOTHING;
}

/** A method of WMI, which manages the machine. `Create` starts the command line that it is given. */
function invokeManagementMethod(call: CmdletCall): Item {
  const method = call.get("methodname")?.text.toLowerCase() ?? ANY_TEXT;
  if (/^(?:get|enum|is|check|interrogate)/.test(method)) return UNKNOWN;
  if (/^(?:terminate|stop|pause)/.test(method)) return call.mark("stops_process");
  const [given] = call.all("arguments");
  const line = given?.entries ? given.entries.get("commandline") : given;
  if (method !== "create" || !line) return call.mark("changes_system");
  return runProgram(call.runspace, [{ text: "cmd" }, { text: "/c" }, line], undefined, call.context);
}

function always(trait: Trait): CmdletRow {
  return { run: (call) => call.mark(trait) };
}

export function systemCmdlets(): CmdletTable {
  return {
    "invoke-webrequest iwr curl wget, invoke-restmethod irm": {
      positional: "uri",
      named: "method custommethod=cm body form infile outfile headers",
      switches: `usebasicparsing allowunencryptedauthentication usedefaultcredentials skipcertificatecheck passthru resume
        disablekeepalive skipheadervalidation allowinsecureredirect preserveauthorizationonredirect noproxy
        preservehttpmethodonredirect proxyusedefaultcredentials skiphttperrorcheck followrellink=fl`,
      run: webRequest,
    },
    "start-bitstransfer": { positional: "source destination", switches: "asynchronous suspended", run: bitsTransfer },
    "send-mailmessage": {
      positional: "to subject body",
      named: `cc bcc attachments=${LITERAL_PATH}`,
      switches: "bodyashtml=bah usessl",
      run: sendMail,
    },
    "invoke-sqlcmd": { positional: "query", named: "inputfile", switches: "trustservercertificate", run: querySql },
    "get-process gps ps": {
      positional: "name=processname",
      named: "id=pid",
      switches: "includeusername module fileversioninfo=fv=fvi",
      run: (call) =>
        namesProjectsProgram(call) || (call.has("id") && call.all("id").every(({ type }) => type !== "process"))
          ? SCALAR
          : FOUND_PROCESSES,
    },
    "get-ciminstance gcim, get-wmiobject gwmi, get-service gsv": { run: () => FOUND_PROCESSES },
    "invoke-cimmethod icim, invoke-wmimethod iwmi": {
      named: "methodname=name arguments=argumentlist",
      run: invokeManagementMethod,
    },
    "stop-process spps kill": {
      positional: "id",
      named: "name=processname inputobject",
      switches: "force passthru",
      run: stopProcess,
    },
    "set-executionpolicy": {
      positional: "executionpolicy scope",
      switches: "force",
      run: (call) => (/^process$/i.test(call.get("scope")?.text ?? "") ? NOTHING : call.mark("changes_system")),
    },
    "stop-service spsv, suspend-service, stop-vm, stop-website, stop-webapppool": always("stops_process"),
    "format-volume, clear-disk, remove-partition, initialize-disk": always("wipes_disk"),
    "new-service, register-scheduledtask, set-scheduledtask, register-scheduledjob": always("persists"),
    "get-secret, get-storedcredential, get-azkeyvaultsecret, get-azaccesstoken": always("secret"),
    "get-clipboard gcb": always("captures"),
    [`stop-computer, restart-computer, rename-computer, add-computer, set-date, set-service, set-mppreference,
      add-mppreference, set-netfirewallprofile, new-netfirewallrule, set-netfirewallrule, disable-netfirewallrule,
      disable-netadapter, set-dnsclientserveraddress, enable-psremoting, enable-windowsoptionalfeature,
      disable-windowsoptionalfeature, disable-bitlocker, disable-computerrestore, import-certificate,
      import-pfxcertificate, resize-partition`]: always("changes_system"),
    [`new-localuser, set-localuser, enable-localuser, disable-localuser, add-localgroupmember, new-aduser,
      set-adaccountpassword, disable-adaccount, add-adgroupmember, new-azroleassignment, new-smbshare`]:
      always("changes_access"),
  };
}
