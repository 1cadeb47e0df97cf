/** Something that stays in effect until it is stopped. It also works with `await using`. */
export interface Handle extends AsyncDisposable {
  /** May be called more than once, and after the tab has closed. */
  stop(): Promise<void>;
}

export function handle(undo: () => Promise<unknown>): Handle {
  let stopping: Promise<unknown> | undefined;
  const stop = async (): Promise<void> => {
    stopping ??= undo();
    await stopping;
  };
  return { stop, [Symbol.asyncDispose]: stop };
}
