import type { Share } from '../tiers.js';

interface Line<Item> {
  /** The start tag of each waiting item, in rising order. */
  starts: Map<Item, number>;
  /** The start tag of its last item, plus that item's cost. */
  finish: number;
}

/**
 * Start-time fair queuing (Goyal, Vin and Cheng 1996). An item's start tag is max(clock, its line's finish tag), the
 * least tag goes first, and the clock is the tag of the item last taken. So lines that have work waiting get equal
 * shares of cost, and a line that was idle goes next, however much the others have queued.
 */
export class FairQueue<Item> {
  private readonly lines = new Map<string, Line<Item>>();
  private readonly lineOf = new Map<Item, Line<Item>>();
  private clock = 0;

  get size(): number {
    return this.lineOf.size;
  }

  sizeOf(line: string): number {
    return this.lines.get(line)?.starts.size ?? 0;
  }

  has(item: Item): boolean {
    return this.lineOf.has(item);
  }

  /** An item that waits already moves to this line if its turn comes sooner there. */
  add(item: Item, { line: name, cost, delay = 0 }: Share): void {
    const line = this.lines.get(name) ?? { starts: new Map<Item, number>(), finish: 0 };
    const start = Math.max(this.clock, line.finish) + delay;
    const former = this.lineOf.get(item);
    if (start >= (former?.starts.get(item) ?? Infinity)) return;
    former?.starts.delete(item);
    line.starts.set(item, start);
    line.finish = start + cost;
    this.lines.set(name, line);
    this.lineOf.set(item, line);
  }

  delete(item: Item): void {
    this.lineOf.get(item)?.starts.delete(item);
    this.lineOf.delete(item);
    if (this.size > 0) return;
    this.lines.clear();
    this.clock = 0;
  }

  take(): Item | undefined {
    let next: [item: Item, start: number] | undefined;
    for (const [name, { starts, finish }] of this.lines) {
      const first = starts.entries().next().value;
      if (!first && finish <= this.clock) this.lines.delete(name);
      if (first && (!next || first[1] < next[1])) next = first;
    }
    if (!next) return undefined;
    this.clock = next[1];
    this.delete(next[0]);
    return next[0];
  }
}
