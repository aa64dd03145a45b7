import { watchServe } from "./loopback.ts";

/** Starts `autospec serve` in a sandbox on a free port. Gives `{ url, child, logs(), stop(), exited }`. */
export function startServe(box, args, env = {}) {
  return watchServe(box.start(["serve", "--port", 0, ...args], env));
}
