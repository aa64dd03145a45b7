import { fileURLToPath } from "node:url";
import { isObject, type Json, type JsonObject } from "../base/json.ts";
import type { Asking, Checkpoint } from "../guard/decision.ts";
import { choiceIn, SentForms, showsForms } from "./forms.ts";
import { META, type Message } from "./message.ts";
import type { Resumed } from "./round-trip.ts";

const OWN_REQUEST_ID = '"autospec-roots"';
const NAME_CHARS = 100;
/** How long calls wait for a client that has been asked for its roots. */
const ROOTS_WAIT_MS = 1000;
/** 2026-07-28 does not announce a change of roots, so they are asked for again after this long. */
const ROOTS_KEPT_MS = 60_000;

/** Learns the client's name, roots and capabilities from the traffic, and tells the guard. */
export class ClientFacts {
  /** Set while the guard's own request for the roots is open. Calls wait for it. */
  rootsKnown: Promise<void> | undefined;
  private onRoots: (() => void) | undefined;
  /** From `initialize`. In 2026-07-28 each request has its own. */
  private capabilities: JsonObject = {};
  private rootsAt = Number.NEGATIVE_INFINITY;
  private serversQuestion: string | undefined;
  private forms: SentForms | undefined;

  constructor(
    private readonly checkpoint: Checkpoint,
    /** Present if the relay has one client throughout, and can send it a request at any time. */
    private readonly toClient: ((message: Buffer) => void) | undefined,
  ) {}

  /** True if the message answers the guard's own question, and so is not for the server. */
  fromClient(message: Message): boolean {
    const { method, params, idText, body } = message;
    if (method === undefined) {
      const isOwn = idText === OWN_REQUEST_ID && this.toClient !== undefined;
      if ((isOwn || idText === this.serversQuestion) && isObject(body.result)) this.takeRoots(body.result.roots);
      if (isOwn) this.onRoots?.();
      return isOwn || (this.forms?.take(message) ?? false);
    }
    const info =
      method === "initialize" ? params.clientInfo : isObject(params._meta) ? params._meta[META.client] : undefined;
    if (isObject(info) && typeof info.name === "string") this.checkpoint.setClient(info.name.slice(0, NAME_CHARS));
    if (method === "initialize") this.capabilities = isObject(params.capabilities) ? params.capabilities : {};
    if (method === "notifications/initialized" || method === "notifications/roots/list_changed") this.askForRoots();
    return false;
  }

  fromServer({ method, idText }: Message): void {
    if (method === "roots/list") this.serversQuestion = idText;
  }

  /** What the guard may ask the client about this call, and what the client has answered. `toClient` is the call's route. */
  asking(
    { params, idText }: Message,
    resumed: Resumed | undefined,
    toClient: (message: Buffer) => void,
  ): Asking | undefined {
    if (idText === undefined) return undefined;
    const declared = isObject(params._meta) ? params._meta[META.capabilities] : undefined;
    if (!isObject(declared)) {
      if (!showsForms(this.capabilities)) return undefined;
      this.forms ??= new SentForms();
      const { forms } = this;
      return { showForm: (form, ended) => forms.show(form, toClient, ended) };
    }
    const roots = resumed?.roots;
    // Stateless HTTP clients may share a checkpoint, so there the roots count only for the call that brought them.
    if (this.toClient) this.takeRoots(roots);
    const form = resumed?.form;
    const hasRoots = roots !== undefined || Date.now() - this.rootsAt < ROOTS_KEPT_MS;
    return {
      roots: Array.isArray(roots) ? roots.flatMap(folderOf) : undefined,
      repeatsWithRoots: isObject(declared.roots) && !hasRoots && !form,
      repeatsWithForm: showsForms(declared),
      answered: form && { id: form.id, always: form.always, choice: choiceIn(form.result) },
    };
  }

  private askForRoots(): void {
    if (!isObject(this.capabilities.roots) || !this.toClient || this.onRoots) return;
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
    if (!Array.isArray(roots)) return;
    this.rootsAt = Date.now();
    this.checkpoint.setRoots(roots.flatMap(folderOf));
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
