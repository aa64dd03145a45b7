export interface Bounds {
  readonly entries: number;
  /** Of all values together. The newest entry stays, whatever its size. */
  readonly chars: number;
}

/** A map that drops its oldest entries to stay within bounds. */
export class RecentMap<Value> {
  private readonly entries = new Map<string, { readonly value: Value; readonly chars: number }>();
  private chars = 0;

  constructor(
    private readonly bounds: Bounds,
    private readonly onDropped?: (value: Value) => void,
  ) {}

  get(key: string): Value | undefined {
    return this.entries.get(key)?.value;
  }

  set(key: string, value: Value, chars = 0): void {
    const { entries, bounds } = this;
    this.take(key);
    entries.set(key, { value, chars });
    this.chars += chars;
    while (entries.size > bounds.entries || (this.chars > bounds.chars && entries.size > 1)) this.dropOldest();
  }

  /** Removes an entry without telling `onDropped`, and gives its value. */
  take(key: string): Value | undefined {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    this.chars -= entry?.chars ?? 0;
    return entry?.value;
  }

  dropAll(): void {
    while (this.entries.size > 0) this.dropOldest();
  }

  private dropOldest(): void {
    const [key = ""] = this.entries.keys();
    const value = this.take(key) as Value;
    this.onDropped?.(value);
  }
}
