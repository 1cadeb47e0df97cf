import { SleightError, UsageError } from '../common/errors.js';

/** Saved state or a cookie file cannot be used. The message names the file and the place, and nothing was applied. */
export class StateError extends SleightError {
  override readonly name = 'StateError';
}

/** To users it is a `UsageError` like any other. A save tells it from those that another frame may not meet. */
export class StateTooLarge extends UsageError {
  constructor() {
    super('The state was not saved: it is larger than 256 MiB, and could not be read back.');
  }
}
