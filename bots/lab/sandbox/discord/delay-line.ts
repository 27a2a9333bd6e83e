interface Parcel {
  deliver(): void;
  /** Unset once its own delay is over. */
  timer: NodeJS.Timeout | undefined;
}

/** Delivers each thing after its own delay, and never ahead of one that was sent before it. */
export class DelayLine {
  readonly #parcels: Parcel[] = [];

  get isEmpty(): boolean {
    return this.#parcels.length === 0;
  }

  send(delayMs: number, deliver: () => void): void {
    const parcel: Parcel = { deliver, timer: undefined };
    this.#parcels.push(parcel);
    const arrive = (): void => {
      parcel.timer = undefined;
      while (this.#parcels[0] && !this.#parcels[0].timer) this.#parcels.shift()?.deliver();
    };
    if (delayMs > 0) parcel.timer = setTimeout(arrive, delayMs);
    else arrive();
  }

  /** Loses whatever is still on its way. */
  cut(): void {
    for (const { timer } of this.#parcels.splice(0)) clearTimeout(timer);
  }
}
