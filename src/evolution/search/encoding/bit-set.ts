/** A set of small whole numbers. Sets that meet in one operation have the same length. */
export type BitSet = Int32Array;

export function bitSetOf(size: number, members: Iterable<number> = []): BitSet {
  const bits = new Int32Array((size + 31) >>> 5);
  for (const member of members) add(bits, member);
  return bits;
}

export function add(bits: BitSet, member: number): void {
  bits[member >>> 5] = (bits[member >>> 5] as number) | (1 << member);
}

export function has(bits: BitSet, member: number): boolean {
  return ((bits[member >>> 5] as number) & (1 << member)) !== 0;
}

export function intersection(a: BitSet, b: BitSet, into: BitSet = new Int32Array(a.length)): BitSet {
  for (let word = 0; word < a.length; word++) into[word] = (a[word] as number) & (b[word] as number);
  return into;
}

/** Also sets the spare bits of the last word, so it is only for intersecting with a proper set. */
export function complement(bits: BitSet): BitSet {
  return bits.map((word) => ~word);
}

export function overlaps(a: BitSet, b: BitSet): boolean {
  for (let word = 0; word < a.length; word++) if ((a[word] as number) & (b[word] as number)) return true;
  return false;
}

export function countShared(a: BitSet, b: BitSet): number {
  let count = 0;
  for (let word = 0; word < a.length; word++) count += popcount((a[word] as number) & (b[word] as number));
  return count;
}

export function forEachShared(a: BitSet, b: BitSet, visit: (member: number) => void): void {
  for (let word = 0; word < a.length; word++) {
    for (let rest = (a[word] as number) & (b[word] as number); rest !== 0; rest &= rest - 1) {
      visit((word << 5) + 31 - Math.clz32(rest & -rest));
    }
  }
}

/** A hash of 52 bits, which makes a collision within one search very unlikely. */
export function fingerprint(bits: BitSet): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let index = 0; index < bits.length; index++) {
    const word = bits[index] as number;
    low = Math.imul(low ^ word, 0x85ebca6b);
    low ^= low >>> 15;
    high = Math.imul(high + word, 0xc2b2ae35);
    high ^= high >>> 13;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
