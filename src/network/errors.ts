import { SleightError } from '../common/errors.js';

/** A request got no answer, its body cannot be had, or a download failed. */
export class RequestError extends SleightError {
  override readonly name = 'RequestError';

  constructor(
    message: string,
    /** Chromium's network code, such as `net::ERR_CONNECTION_RESET`. */
    readonly code: string = 'net::ERR_FAILED',
  ) {
    super(message);
  }
}

/** Thrown by `throwForStatus()`. */
export class StatusError extends SleightError {
  override readonly name = 'StatusError';

  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** A HAR file is not valid. The message names the entry. */
export class HarError extends SleightError {
  override readonly name = 'HarError';
}
