/** A function, so that a process that prints nothing is spared the millisecond that building these classes takes. */
const hidden = (): RegExp => /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]|(?! )\p{Zs}/gu;
const NAMED: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\x1b": "\\e" };

/** Untrusted text as one line for a terminal: control, escape, bidi and invisible characters become escapes. */
export function visible(text: string): string {
  return text.replace(hidden(), (char) => NAMED[char] ?? `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

/** Like `visible`, but line breaks stay. */
export function visibleLines(text: string): string {
  return text.split("\n").map(visible).join("\n");
}

/** JSON that is as safe in a terminal as `visible` text, and parses to the same value. */
export function visibleJson(value: unknown, indent?: number): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, indent).replace(hidden(), (char) =>
    char === "\n" ? char : char.split("").map(escapeUnit).join(""),
  );
}
