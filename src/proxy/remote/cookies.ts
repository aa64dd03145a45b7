import type { CookieJar } from "tough-cookie";
import { lazyModule } from "../../base/lazy-module.ts";

const toughCookie = lazyModule<typeof import("tough-cookie")>("tough-cookie");

/** One client's cookies, by which a load balancer keeps it on one replica. They stay in memory. */
export class Cookies {
  private jar: CookieJar | undefined;

  keep(url: URL, setCookies: readonly string[]): void {
    for (const cookie of setCookies) {
      this.jar ??= new (toughCookie().CookieJar)();
      this.jar.setCookieSync(cookie, url.href, { ignoreError: true });
    }
  }

  /** The `Cookie` header: what the user configured, then what the server has set. Empty if there is neither. */
  header(url: URL, configured: string | undefined): string {
    return [configured, this.jar?.getCookieStringSync(url.href)].filter(Boolean).join("; ");
  }
}
