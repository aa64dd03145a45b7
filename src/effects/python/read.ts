import type { Scope } from "../scope.ts";

export function readPython(_source: string, scope: Scope): void {
  scope.emit({ kind: "unreadable", detail: "there is no reader for this language" });
}
