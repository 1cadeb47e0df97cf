/** The base of every error that Sleight throws. Each subclass has a `name` that never changes. */
export class SleightError extends Error {
  override readonly name: string = 'SleightError';
}

/** An argument or option is unknown, of the wrong type, or past a limit. Nothing was done. */
export class UsageError extends SleightError {
  override readonly name = 'UsageError';
}

/** A wait reached its deadline. The message says what was seen instead. */
export class TimeoutError extends SleightError {
  override readonly name = 'TimeoutError';
}

/** The caller's `signal` was aborted. `cause` is the signal's reason. */
export class AbortError extends SleightError {
  override readonly name = 'AbortError';
}

/** No browser could be found, started or reached. */
export class LaunchError extends SleightError {
  override readonly name = 'LaunchError';
}

/** The browser refused a protocol command. */
export class ProtocolError extends SleightError {
  override readonly name = 'ProtocolError';

  constructor(
    readonly method: string,
    readonly reason: string,
  ) {
    super(`${method} failed: ${reason}`);
  }
}

/** A navigation did not bring a page. */
export class NavigationError extends SleightError {
  override readonly name = 'NavigationError';

  constructor(
    message: string,
    /** Chromium's network code, such as `net::ERR_CONNECTION_RESET`, or `download`, `interrupted` or `no-history`. */
    readonly code: string,
  ) {
    super(message);
  }
}

/** A script threw in the page, or its result cannot leave the page. The message holds the page's stack. */
export class EvaluationError extends SleightError {
  override readonly name = 'EvaluationError';
}

/** A CSS selector or an XPath is not valid. */
export class SelectorError extends SleightError {
  override readonly name = 'SelectorError';
}

/** The element is not the kind that this read or action works on, or the action did not take effect. */
export class ElementError extends SleightError {
  override readonly name = 'ElementError';
}

/** The element, document or frame is no longer in the page. */
export class DetachedError extends SleightError {
  override readonly name = 'DetachedError';
}

/** The tab was closed. */
export class TabClosedError extends SleightError {
  override readonly name = 'TabClosedError';
}

/** The process that rendered the tab, or one of its frames, died. */
export class TabCrashedError extends SleightError {
  override readonly name = 'TabCrashedError';
}

/** `browser.close()` was called. */
export class BrowserClosedError extends SleightError {
  override readonly name = 'BrowserClosedError';
}

/** The browser that Sleight launched exited or was killed. */
export class BrowserCrashedError extends SleightError {
  override readonly name = 'BrowserCrashedError';
}

/** The socket to the browser was dropped. */
export class ConnectionLostError extends SleightError {
  override readonly name = 'ConnectionLostError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For `.catch()` on clean-up that can only fail because the thing to clean up is already gone. */
export function ignore(): undefined {
  return undefined;
}

/** Lets a failure in a user's callback surface as an uncaught exception without unwinding our own stack. */
export function throwLater(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}
