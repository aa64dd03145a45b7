import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";

/** An HTTP server on a free port of loopback. With `tls`, a key and a certificate, it speaks HTTPS. */
export async function listenOnLoopback(listener, tls = undefined) {
  const server = (tls ? createTlsServer(tls, listener) : createServer(listener)).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    server,
    url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** Follows the log of an `autospec serve` process, and resolves once it listens. */
export function watchServe(child) {
  let text = "";
  const exited = once(child, "close").then(([code]) => code);
  const logs = () =>
    text
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const stop = () => {
    child.kill("SIGTERM");
    return exited;
  };
  return new Promise((resolve, reject) => {
    void exited.then((code) => reject(new Error(`serve exited with ${code}: ${text}`)));
    child.stderr.setEncoding("utf8").on("data", (chunk) => {
      const wasListening = text.includes('"listening"');
      text += chunk;
      const url = wasListening ? undefined : /"listening".*"url":"([^"]+)"/.exec(text)?.[1];
      if (url) resolve({ url, child, logs, stop, exited });
    });
  });
}
