import type { Scope } from "../scope.ts";

export function readJavaScript(_source: string, scope: Scope): void {
  scope.emit({ kind: "unreadable", detail: "there is no reader for this language" });
}
