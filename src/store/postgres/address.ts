import { codeOf, InputError, messageOf } from "../../base/errors.ts";

/** Where the database is. The URL may hold a password, so messages are built here and never quote it. */
export class Address {
  readonly url: string;
  /** `host:port/database`. */
  readonly name: string;

  constructor(url: string) {
    // A URL for a Unix socket may have a user and no host.
    const text = url.trim().replace("@/", "@localhost/");
    const parsed = URL.canParse(text) ? new URL(text) : undefined;
    // An `@` after the host is the end of a password that was cut short.
    if (
      !parsed ||
      !/^postgres(ql)?:\/\//.test(text) ||
      `${parsed.pathname}${parsed.search}${parsed.hash}`.includes("@")
    ) {
      throw new InputError(
        "the store's URL must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE\nhelp: percent-encode @, /, ? and # in the password",
      );
    }
    this.url = url.trim();
    this.name = `${parsed.host}${parsed.pathname}`;
  }

  explain(error: unknown): Error {
    if (error instanceof InputError) return error;
    const code = codeOf(error) ?? "";
    const cause = CAUSES.find(([codes]) => codes.test(code))?.[1] ?? "cannot be used";
    return new Error(`the PostgreSQL store ${this.name} ${cause}: ${messageOf(error)}`);
  }
}

/** By Node's error code or the SQLSTATE. */
const CAUSES: readonly (readonly [codes: RegExp, cause: string])[] = [
  [/^(E[A-Z_]+|08...|57P0.)$/, "is away"],
  [/^55P03$/, "is locked by another process"],
  [/^53100$/, "is on a full disk"],
  [/^25006$/, "is read-only"],
  [/^28...$/, "refused the login"],
];
