/** The host of a URL or of `[user@]host[:port]`, in lower case. */
export function hostOf(address: string): string | undefined {
  const url = address.includes("://") ? address : `http://${address}`;
  return URL.canParse(url) ? new URL(url).hostname.toLowerCase() || undefined : undefined;
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "[::1]" || /^127(\.\d+){3}$/.test(host);
}
