/** Domains under which anyone can get a name, so that one name says nothing about its neighbours. */
const SHARED_DOMAINS = new Set(
  `amazonaws.com amplifyapp.com appspot.com azure.com azurecr.io azureedge.net azurestaticapps.net azurewebsites.net
  blogspot.com cloudapp.net cloudfront.net cloudfunctions.net ddns.net deno.dev digitaloceanspaces.com duckdns.org
  firebaseapp.com firebaseio.com fly.dev github.dev github.io githubusercontent.com gitlab.io glitch.me
  googleapis.com googleusercontent.com herokuapp.com hf.space loca.lt myshopify.com netlify.app ngrok-free.app
  ngrok.app ngrok.io nip.io on.aws ondigitalocean.app onrender.com pages.dev pipedream.net r2.dev railway.app
  readthedocs.io repl.co replit.app run.app sslip.io supabase.co surge.sh trycloudflare.com ts.net vercel.app
  web.app windows.net wordpress.com workers.dev`.split(/\s+/),
);

/** The host of a URL or of `[user@]host[:port]` or `[user@]host:path`, in lower case. */
export function hostOf(address: string): string | undefined {
  const scheme = /^[a-z][a-z0-9+.:-]*:\/\//i.exec(address)?.[0];
  if (scheme?.toLowerCase() === "file://") return undefined;
  const authority = /^[^/\\?#]*/.exec(address.slice(scheme?.length))?.[0] ?? "";
  const hostAndPort = authority.slice(authority.lastIndexOf("@") + 1);
  const isBareIpv6 = /^[0-9a-f:]+$/i.test(hostAndPort) && hostAndPort.includes("::");
  const host = isBareIpv6 ? `[${hostAndPort}]` : /^(?:\[[^\]]*\]|[^:]*)/.exec(hostAndPort)?.[0];
  // Read as HTTP whatever the scheme, since only then are `0x7f.1` and international names put in one form.
  const url = `http://${host}`;
  return host && URL.canParse(url) ? new URL(url).hostname.replace(/\.$/, "") || undefined : undefined;
}

export function isLoopback(host: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1?\]|\[::ffff:7f\w\w:\w+\])$/.test(host);
}

export function isLoopbackUrl(url: string): boolean {
  return isLoopback(hostOf(url) ?? "");
}

/** Whether a host is in an address range or a domain that the internet does not route to. */
export function isPrivateHost(host: string): boolean {
  return (
    /^(?:10\.\d+|192\.168|172\.(?:1[6-9]|2\d|3[01]))\.\d+\.\d+$|^\[f[cd]|\.(?:local|lan|internal|home\.arpa)$/.test(
      host,
    ) || /^[a-z][\w-]*$/.test(host)
  );
}

/** Whether a host is where a cloud machine asks for its own credentials. */
export function isMetadataHost(host: string): boolean {
  return /^(?:169\.254\.(?:169\.254|170\.2)|100\.100\.100\.200|metadata\.google\.internal|\[fd00:ec2::254\])$/.test(
    host,
  );
}

/** Whether `host` is `domain` or lies under it. A name without a dot stands for itself only. */
export function isInDomain(host: string, domain: string): boolean {
  return host === domain || (domain.includes(".") && host.endsWith(`.${domain}`));
}

/** A host and the domains above it that have the same owner, narrowest first. */
export function domainsOf(host: string): string[] {
  if (/^[\d.]+$|^[^.]+$/.test(host)) return [host];
  const labels = host.split(".");
  const domains = labels.slice(0, -1).map((_, index) => labels.slice(index).join("."));
  const shared = domains.findIndex((domain) => SHARED_DOMAINS.has(domain));
  if (shared >= 0) return shared > 0 ? [host] : [];
  return domains.filter((domain) => !/^(?:[a-z]{2,3}|gouv|govt|firm|info)\.[a-z]{2}$/.test(domain));
}
