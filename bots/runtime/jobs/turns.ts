/** Runs calls one at a time. The next is from the lane that was served longest ago, or not yet at all. */
export class Turns {
  private readonly waiting: { lane: string; begin(): void }[] = [];
  /** Each lane's last turn since the line was last empty. */
  private readonly served = new Map<string, number>();
  private turn = 0;

  async take<T>(lane: string, work: () => Promise<T>): Promise<T> {
    if (this.served.size > 0) await new Promise<void>((begin) => this.waiting.push({ lane, begin }));
    this.served.set(lane, ++this.turn);
    try {
      return await work();
    } finally {
      const last = this.waiting.map((each) => this.served.get(each.lane) ?? 0);
      const [next] = this.waiting.splice(last.indexOf(Math.min(...last)), 1);
      if (next) next.begin();
      else this.served.clear();
    }
  }
}
