import { isObject, type Json, type JsonObject } from "../base/json.ts";
import { lazyModule } from "../base/lazy-module.ts";
import type { Choice, Form } from "../guard/decision.ts";
import { cancelNotice, type Message } from "./message.ts";

/** The guard's question about a held call, as an elicitation form. */

const crypto = lazyModule<typeof import("node:crypto")>("node:crypto");

const FIELD = "answer";
const REMEMBERED_FORMS = 1000;

/** An empty `elicitation` means forms, as it did before there was a second mode. */
export function showsForms(capabilities: JsonObject): boolean {
  const { elicitation } = capabilities;
  return isObject(elicitation) && ("form" in elicitation || !("url" in elicitation));
}

/** The field is required and has no default, because some clients accept a form by themselves if they can. */
export function formRequest({ text, always, alwaysText }: Form): JsonObject {
  const choices: Choice[] = always === undefined ? ["deny", "approve"] : ["deny", "approve", "always"];
  const field = { type: "string", title: "Run this call?", description: alwaysText, enum: choices };
  const requestedSchema = { type: "object", properties: { [FIELD]: field }, required: [FIELD] };
  return { method: "elicitation/create", params: { message: text, requestedSchema } };
}

/** Only the field's value is an answer. `decline` and `cancel` also come from clients with nobody at them. */
export function choiceIn(result: Json | undefined): Choice | undefined {
  const value = isObject(result) && result.action === "accept" && isObject(result.content) && result.content[FIELD];
  return value === "approve" || value === "deny" || value === "always" ? value : undefined;
}

/** The forms that the guard has sent to one client as requests, in the revisions up to 2025-11-25. */
export class SentForms {
  private readonly awaited = new Map<string, (choice: Choice | undefined) => void>();

  /** When `ended` aborts, the client is told to close the form. One that keeps it open can still answer. */
  show(form: Form, toClient: (message: Buffer) => void, ended: AbortSignal): Promise<Choice | undefined> {
    // Random, so that the server cannot have a form of its own answered under this id.
    const id = `autospec-form-${crypto().randomUUID()}`;
    const idText = JSON.stringify(id);
    ended.addEventListener("abort", () => this.awaited.has(idText) && toClient(cancelNotice(idText)));
    return new Promise((resolve) => {
      this.awaited.set(idText, resolve);
      if (this.awaited.size > REMEMBERED_FORMS) this.awaited.delete(this.awaited.keys().next().value ?? "");
      toClient(Buffer.from(JSON.stringify({ jsonrpc: "2.0", id, ...formRequest(form) })));
    });
  }

  /** True if this response of the client's is to one of the forms. */
  take({ idText = "", body }: Message): boolean {
    this.awaited.get(idText)?.(choiceIn(body.result));
    return this.awaited.delete(idText);
  }
}
