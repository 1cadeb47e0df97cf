import { ignore } from '../common/errors.js';

/** `take` ends the recording. It runs once, however often that is stopped or disposed of. */
export function recording<T>(take: () => Promise<T>): AsyncDisposable & { stop(): Promise<T> } {
  let taking: Promise<T> | undefined;
  const stop = (): Promise<T> => {
    taking ??= take();
    return taking;
  };
  return { stop, [Symbol.asyncDispose]: () => stop().then(ignore, ignore) };
}
