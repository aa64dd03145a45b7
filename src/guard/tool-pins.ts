import type { ToolDefinition } from "../base/call.ts";
import { canonicalJson } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { ToolPin } from "../store/records.ts";
import type { Store } from "../store/store.ts";

export interface Definitions {
  readonly definition?: ToolDefinition;
  /** The pinned definition, if the tool's now differs from it. */
  readonly previousDefinition?: ToolDefinition;
}

const TOO_DEEP = "(The definition nests too deeply to be kept.)";
const UNKNOWN: Definitions = {};
const MAX_STAMPS = 1000;

/** One server's tool definitions, against those that were pinned at first sight. */
export class ServerTools {
  /** What the server told this process. It outranks the store, which a server of the same name may have changed. */
  private readonly listed = new Map<string, ToolDefinition>();
  private known = new Map<string, Definitions>();
  /** For tools that only the store knows: its change stamp when each was looked up. */
  private readonly changeStamps = new Map<string, number>();
  private unsaved: ToolDefinition[] = [];
  private loaded = false;
  private syncing: Promise<void> | undefined;

  constructor(private readonly server: string) {}

  see(tools: readonly ToolDefinition[]): void {
    for (const given of tools) {
      const tool = nestsDeeperThan(given, LIMITS.jsonDepth) ? { name: given.name, description: TOO_DEEP } : given;
      const earlier = this.listed.get(tool.name);
      if (earlier && substance(earlier) === substance(tool)) continue;
      this.listed.set(tool.name, tool);
      this.unsaved.push(tool);
    }
  }

  /** For when the store has been replaced: the new one has none of these tools. */
  startOver(): void {
    for (const tool of this.listed.values()) this.unsaved.push(tool);
    this.loaded = false;
  }

  /** Whether `catchUp` must come before `get`. */
  isStale(store: Store, tool: string): boolean {
    if (this.needsSync(tool)) return true;
    return (
      !this.listed.has(tool) && (!this.changeStamps.has(tool) || this.changeStamps.get(tool) !== store.changeStamp())
    );
  }

  async catchUp(store: Store, tool: string): Promise<void> {
    if (this.needsSync(tool)) return this.sync(store);
    const stamp = store.changeStamp();
    const pin = await store.tools.get(this.server, tool);
    if (pin) {
      const [before, now] = [this.get(tool).definition, this.definitionsOf(pin)];
      // The old object is kept, because the store skips writing a definition that is the same object as before.
      const isSame = before && !now.previousDefinition && substance(before) === substance(pin.pinned);
      if (!isSame) this.known.set(tool, now);
    }
    if (this.changeStamps.size >= MAX_STAMPS) this.changeStamps.clear();
    if (stamp !== undefined) this.changeStamps.set(tool, stamp);
  }

  get(tool: string): Definitions {
    return this.known.get(tool) ?? UNKNOWN;
  }

  sync(store: Store): Promise<void> {
    this.syncing ??= this.exchange(store).finally(() => {
      this.syncing = undefined;
    });
    return this.syncing;
  }

  async accept(store: Store, definition: ToolDefinition): Promise<void> {
    await store.tools.accept(this.server, definition);
    this.known.set(definition.name, { definition });
  }

  /** A change is looked up again, since another process may have accepted it. */
  private needsSync(tool: string): boolean {
    return !this.loaded || this.unsaved.length > 0 || this.get(tool).previousDefinition !== undefined;
  }

  private definitionsOf({ pinned, current }: ToolPin): Definitions {
    const definition = this.listed.get(pinned.name) ?? current;
    return { definition, previousDefinition: substance(definition) === substance(pinned) ? undefined : pinned };
  }

  private async exchange(store: Store): Promise<void> {
    let saved = 0;
    do {
      const tools = this.unsaved.slice(saved);
      if (tools.length > 0) await store.tools.see(this.server, tools);
      saved += tools.length;
      const pins = await store.tools.list(this.server);
      this.known = new Map(pins.map((pin) => [pin.pinned.name, this.definitionsOf(pin)]));
    } while (saved < this.unsaved.length);
    [this.unsaved, this.loaded] = [[], true];
  }
}

/** The parts of a definition that steer a model. Icons and `_meta` may change freely. */
function substance({ title, description, inputSchema, outputSchema, annotations }: ToolDefinition): string {
  return canonicalJson([title, description, inputSchema, outputSchema, annotations]);
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((part) => nestsDeeperThan(part, levels - 1));
}
