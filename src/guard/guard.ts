import { messageOf } from "../base/errors.ts";
import { andThen, orElse } from "../base/soon.ts";
import { ReaderPool } from "../judge/off-thread/reader-pool.ts";
import { Connection } from "./connection.ts";
import type { CallRequest, Checkpoint, Guard, Peer, Stopped, Waiting } from "./decision.ts";
import { LiveCall } from "./live-call.ts";
import { failed, type Subject } from "./messages.ts";
import { type GuardOptions, Services } from "./services.ts";
import { ServerTools } from "./tool-pins.ts";

export function createGuard(options: GuardOptions, readers = new ReaderPool()): Guard {
  let services: Services | undefined;
  const toolsByServer = new Map<string, ServerTools>();
  /** Undefined until the store is open. If the store has been replaced, all that was learned from it is dropped. */
  const current = (): Services | undefined => {
    if (!services || services.identity.isCurrent()) return services;
    void services.queue.close();
    for (const tools of toolsByServer.values()) tools.startOver();
    services = new Services(services.store, options, readers);
    return services;
  };
  const open = async (): Promise<Services> => {
    const store = await options.store();
    services = current() ?? new Services(store, options, readers);
    return services;
  };
  const refusal = (subject: Subject, error: unknown): Stopped => {
    options.observer?.failed(messageOf(error));
    return { action: "refuse", message: failed(subject, messageOf(error)) };
  };

  function connect(peer: Peer): Checkpoint {
    const tools = toolsByServer.get(peer.server) ?? new ServerTools(peer.server);
    toolsByServer.set(peer.server, tools);
    const connection = new Connection(peer, tools, refusal);
    const begin = (ready: Services, request: CallRequest, { asking }: Waiting): LiveCall => {
      ready.use(options.settings());
      return new LiveCall(ready, connection, request, asking?.roots);
    };
    return {
      checkCall: (request, waiting) =>
        orElse(
          () => andThen(current() ?? open(), (ready) => begin(ready, request, waiting).decide(waiting)),
          (error) => refusal("call", error),
        ),
      checkResult: (request, result, waiting) =>
        open()
          .then((ready) => begin(ready, request, waiting).adoptResult(result, waiting))
          .catch((error) => refusal("result", error)),
      seeTools(listed) {
        tools.see(listed);
        // After the list has gone to the client. What fails here is tried again, and reported, at the next call.
        setImmediate(() =>
          open()
            .then(({ store }) => tools.sync(store))
            .catch(() => {}),
        );
      },
      setRoots: (folders) => connection.setRoots(folders),
      setClient(name) {
        connection.client = name;
      },
    };
  }

  return { connect, close: async () => services?.queue.close() };
}
