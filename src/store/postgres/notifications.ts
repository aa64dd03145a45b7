import type { Client } from "pg";
import type { Receiver } from "../watchers.ts";
import type { Address } from "./address.ts";
import { connectAlone, keepProcess } from "./client.ts";

export const NOTIFY = "NOTIFY autospec";

export class Notifications implements Receiver {
  private readonly address: Address;
  private listening?: Promise<Client | undefined>;

  constructor(address: Address) {
    this.address = address;
  }

  ensure(wake: () => void): void {
    if (this.listening) return;
    const forget = (): undefined => {
      if (this.listening === listening) this.stop();
    };
    const listening: Promise<Client | undefined> = connectAlone(this.address).then((client) => {
      keepProcess(client, false);
      client.on("notification", wake).on("error", forget).on("end", forget);
      // Changes made before `LISTEN` began were missed, so wake the listeners once.
      client.query("LISTEN autospec").then(wake, forget);
      return client;
    }, forget);
    this.listening = listening;
  }

  stop(): void {
    void this.listening?.then((client) => client?.end());
    this.listening = undefined;
  }
}
