/** Counts the API calls that a sandbox serves, so that it can say when it is drained. */
export class Traffic {
  total = 0;
  open = 0;

  async during<T>(work: () => Promise<T>): Promise<T> {
    this.total += 1;
    this.open += 1;
    try {
      return await work();
    } finally {
      this.open -= 1;
    }
  }
}
