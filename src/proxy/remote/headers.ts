import { unescape as percentDecode } from "node:querystring";
import { InputError } from "../../base/errors.ts";
import { type HeaderValues, isHeaderName } from "../http/mirrored-headers.ts";

/** No message here quotes a header's value or a URL's query, since either may be a secret. */

/** The headers with lower-case names and each `${NAME}` taken from the environment. */
export function expandHeaders(headers: HeaderValues): HeaderValues {
  return Object.fromEntries(
    Object.entries(headers).map(([name, template]) => {
      if (!isHeaderName(name)) throw new InputError("a header's name may hold only letters, digits and hyphens");
      // `$NAME` is for clients that expand `${NAME}` themselves. It counts only as a whole value.
      const value = expand(template.replace(/^\$([A-Za-z_]\w*)$/, "$${$1}"), `header \`${name}\``).trim();
      if (!/^[\t -~\x80-\xff]*$/.test(value)) {
        throw new InputError(`header \`${name}\`: the value has a line break or a character that HTTP does not allow`);
      }
      return [name.toLowerCase(), value];
    }),
  );
}

export function serverUrl(template: string): URL {
  const text = expand(template, "the server's URL");
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new InputError(`\`${template.split("?", 1)[0]}\` is not an http:// or https:// URL`);
}

/** The header for a user and password in the URL, if it has them. */
export function basicCredentials({ username, password }: URL): HeaderValues {
  if (username === "" && password === "") return {};
  return { authorization: `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString("base64")}` };
}

/** What names a server in messages and among the stored sign-ins. */
export function addressOf(url: URL): string {
  return url.origin + url.pathname;
}

function expand(template: string, place: string): string {
  return template.replace(/\$\{(\w+)(?::-([^}]*))?\}/g, (_match, name: string, fallback?: string) => {
    const value = process.env[name] || fallback;
    if (value === undefined) throw new InputError(`${place}: the environment variable ${name} is not set`);
    return value;
  });
}
