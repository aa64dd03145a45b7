import { homedir } from "node:os";
import { resolve } from "node:path";
import type { Place } from "../base/call.ts";
import type { Config } from "../config/config.ts";
import { portablePath } from "../judge/disk.ts";
import { asProject, type Judge, workingProject } from "../judge/judge.ts";
import type { Audience, CallRequest, Peer, Stopped } from "./decision.ts";
import type { Subject } from "./messages.ts";
import type { ServerTools } from "./tool-pins.ts";

/** What the guard knows of one client's connection to one server. */
export class Connection {
  client: string;
  private roots: readonly string[] = [];
  /** Kept, because the store skips writing a place that is the same object as the last time. */
  private cached: { readonly judge: Judge; readonly place: Place } | undefined;

  constructor(
    readonly peer: Peer,
    readonly tools: ServerTools,
    /** Reports a failure of the guard, and gives the refusal for it. */
    readonly refusal: (subject: Subject, error: unknown) => Stopped,
  ) {
    this.client = peer.client;
  }

  setRoots(folders: readonly string[]): void {
    this.roots = folders;
    this.cached = undefined;
  }

  /** `ownRoots` came with one call, and count for that call only. */
  place(judge: Judge, ownRoots: readonly string[] | undefined): Place {
    if (ownRoots) return placeOf(this.peer, ownRoots, judge);
    if (this.cached?.judge !== judge) this.cached = { judge, place: placeOf(this.peer, this.roots, judge) };
    return this.cached.place;
  }

  sessionOf({ thread }: CallRequest): Pick<Peer, "sessionKey" | "sessionIsNamed"> {
    return (thread !== undefined && this.peer.manners?.threadSession(this.client, thread)) || this.peer;
  }

  readonly audience = (): Audience => (this.peer.manners?.isHeadless(this.client) ? "nobody" : "queue");

  isInShadow({ servers, shadow }: Config): boolean {
    return this.peer.shadow || (servers[this.peer.server]?.shadow ?? shadow);
  }
}

function placeOf(peer: Peer, roots: readonly string[], { guardPaths }: Judge): Place {
  const absolute = (folder: string): string => portablePath(resolve(folder));
  const projects = (folders: readonly (string | undefined)[]): string[] =>
    folders.flatMap((folder) => (folder && asProject(resolve(folder))) || []);
  const candidates = [
    peer.workspace?.map(absolute) ?? [],
    projects(roots),
    projects([peer.projectFolder]),
    projects([peer.cwd ?? workingProject()]),
  ];
  const own = candidates.find((folders) => folders.length > 0) ?? [];
  const workspace = [...new Set([...own, ...projects(peer.grantedFolders ?? [])])];
  return { workspace, cwd: absolute(peer.cwd ?? own[0] ?? "."), home: portablePath(homedir()), guardPaths };
}
