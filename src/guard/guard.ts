import { homedir } from "node:os";
import { resolve } from "node:path";
import type { Place } from "../base/call.ts";
import { messageOf } from "../base/errors.ts";
import { andThen, orElse } from "../base/soon.ts";
import { portablePath } from "../judge/disk.ts";
import { asProject, type Judge, workingProject } from "../judge/judge.ts";
import type { Checkpoint, Guard, Peer, Stopped } from "./decision.ts";
import { type Connection, LiveCall } from "./live-call.ts";
import { failed, type Subject } from "./messages.ts";
import { type GuardOptions, Services } from "./services.ts";
import { ServerTools } from "./tool-pins.ts";

export function createGuard(options: GuardOptions): Guard {
  let services: Services | undefined;
  const toolsByServer = new Map<string, ServerTools>();
  const current = (): Services | undefined => {
    if (!services || services.edition.isCurrent()) return services;
    void services.queue.close();
    for (const tools of toolsByServer.values()) tools.startOver();
    services = new Services(services.store, options);
    return services;
  };
  const open = async (): Promise<Services> => {
    const store = await options.store();
    services = current() ?? new Services(store, options);
    return services;
  };
  const refusal = (subject: Subject, error: unknown): Stopped => {
    options.observer?.failed(messageOf(error));
    return { action: "refuse", message: failed(subject, messageOf(error)) };
  };

  function connect(peer: Peer): Checkpoint {
    const { config, judge } = options;
    const tools = toolsByServer.get(peer.server) ?? new ServerTools(peer.server);
    toolsByServer.set(peer.server, tools);
    const shadow = peer.shadow || (config.servers[peer.server]?.shadow ?? config.shadow);
    const connection: Connection = {
      peer,
      tools,
      shadow,
      refusal,
      client: peer.client,
      place: placeOf(peer, [], judge),
    };
    return {
      checkCall: (request, waiting) =>
        orElse(
          () => andThen(current() ?? open(), (ready) => new LiveCall(ready, connection, request).decide(waiting)),
          (error) => refusal("call", error),
        ),
      checkResult: (request, result, waiting) =>
        open()
          .then((ready) => new LiveCall(ready, connection, request).adoptResult(result, waiting))
          .catch((error) => refusal("result", error)),
      seeTools(listed) {
        tools.see(listed);
        // Once the list is on its way to the client. What fails here is tried again, and reported, at the next call.
        setImmediate(() =>
          open()
            .then(({ store }) => tools.sync(store))
            .catch(() => {}),
        );
      },
      setRoots(folders) {
        connection.place = placeOf(peer, folders, judge);
      },
      setClient(name) {
        connection.client = name;
      },
    };
  }

  return { connect, close: async () => services?.queue.close() };
}

function placeOf(peer: Peer, roots: readonly string[], { guardPaths }: Judge): Place {
  const absolute = (folder: string): string => portablePath(resolve(folder));
  const projects = (folders: readonly (string | undefined)[]): string[] =>
    folders.flatMap((folder) => (folder && asProject(resolve(folder))) || []);
  const candidates = [
    peer.workspace?.map(absolute) ?? [],
    projects(roots),
    projects([peer.projectFolder]),
    projects([peer.cwd ?? workingProject()]),
  ];
  const own = candidates.find((folders) => folders.length > 0) ?? [];
  const workspace = [...new Set([...own, ...projects(peer.grantedFolders ?? [])])];
  return { workspace, cwd: absolute(peer.cwd ?? own[0] ?? "."), home: portablePath(homedir()), guardPaths };
}
