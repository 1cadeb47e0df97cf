import { SleightError } from '../common/errors.js';

/** Saved state or a cookie file cannot be used. The message names the file and the place, and nothing was applied. */
export class StateError extends SleightError {
  override readonly name = 'StateError';
}
