import { fileURLToPath } from "node:url";
import { isObject, type Json } from "../base/json.ts";
import type { Checkpoint } from "../guard/decision.ts";
import type { Message } from "./message.ts";

const OWN_REQUEST_ID = '"autospec-roots"';
const CLIENT_INFO = "io.modelcontextprotocol/clientInfo";
const NAME_CHARS = 100;
/** How long calls wait for a client that has been asked for its roots. */
const ROOTS_WAIT_MS = 1000;

/** Learns the client's name and roots from the traffic, and tells the guard. */
export class ClientFacts {
  /** There from the guard's own question for the roots until the calls that waited for the answer have gone on. */
  rootsKnown: Promise<void> | undefined;
  private onRoots: (() => void) | undefined;
  private hasRoots = false;
  private serversQuestion: string | undefined;

  constructor(
    private readonly checkpoint: Checkpoint,
    /** Given where the guard may ask for the roots itself, since few servers do. */
    private readonly toClient: ((message: Buffer) => void) | undefined,
  ) {}

  /** True if the message answers the guard's own question, and so is not for the server. */
  fromClient({ method, params, idText, body }: Message): boolean {
    if (method === undefined) {
      const isOwn = idText === OWN_REQUEST_ID && this.toClient !== undefined;
      if ((isOwn || idText === this.serversQuestion) && isObject(body.result)) this.takeRoots(body.result.roots);
      if (isOwn) this.onRoots?.();
      return isOwn;
    }
    const info =
      method === "initialize" ? params.clientInfo : isObject(params._meta) ? params._meta[CLIENT_INFO] : undefined;
    if (isObject(info) && typeof info.name === "string") this.checkpoint.setClient(info.name.slice(0, NAME_CHARS));
    if (method === "initialize") this.hasRoots = isObject(params.capabilities) && isObject(params.capabilities.roots);
    if (method === "notifications/initialized" || method === "notifications/roots/list_changed") this.askForRoots();
    return false;
  }

  fromServer({ method, idText }: Message): void {
    if (method === "roots/list") this.serversQuestion = idText;
  }

  private askForRoots(): void {
    if (!this.hasRoots || !this.toClient || this.onRoots) return;
    const known = new Promise<void>((resolve) => {
      const timer = setTimeout(() => this.onRoots?.(), ROOTS_WAIT_MS);
      this.onRoots = () => {
        clearTimeout(timer);
        this.onRoots = undefined;
        // A call that comes together with the answer must queue behind those that wait.
        void known.then(() => {
          if (this.rootsKnown === known) this.rootsKnown = undefined;
        });
        resolve();
      };
    });
    this.rootsKnown = known;
    this.toClient(Buffer.from(`{"jsonrpc":"2.0","id":${OWN_REQUEST_ID},"method":"roots/list"}`));
  }

  private takeRoots(roots: Json | undefined): void {
    if (Array.isArray(roots)) this.checkpoint.setRoots(roots.flatMap(folderOf));
  }
}

function folderOf(root: Json): string[] {
  try {
    return isObject(root) && typeof root.uri === "string" ? [fileURLToPath(root.uri)] : [];
  } catch {
    // A root that is no folder on this machine.
    return [];
  }
}
