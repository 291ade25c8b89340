/** Runs an action for each name that is added, a few at once. A name that is added while it runs is run once more. */
export class Agenda {
  private readonly waiting = new Set<string>();
  private readonly running = new Set<string>();
  private stopped = false;

  constructor(
    private readonly atOnce: number,
    private readonly action: (name: string) => Promise<void>,
    private readonly fault: (error: unknown) => void,
  ) {}

  add(name: string): void {
    this.waiting.add(name);
    this.startNext();
  }

  has(name: string): boolean {
    return this.waiting.has(name) || this.running.has(name);
  }

  stop(): void {
    this.stopped = true;
  }

  private startNext(): void {
    for (const name of this.waiting) {
      if (this.stopped || this.running.size >= this.atOnce) return;
      if (this.running.has(name)) continue;
      this.waiting.delete(name);
      this.running.add(name);
      void this.action(name)
        .catch(this.fault)
        .finally(() => {
          this.running.delete(name);
          this.startNext();
        });
    }
  }
}
