import type { Session } from '../cdp/session.js';
import { ignore } from '../common/errors.js';

const UNSEEN = { maxWidth: 1, maxHeight: 1, everyNthFrame: 1000 };

/**
 * Keeps a tab drawing while `task` runs. A tab behind another draws a few frames a second at most, and a screenshot
 * of it may never come. One that is being filmed draws as if it were in front.
 */
export async function whileDrawing<T>(page: Session, task: () => Promise<T>): Promise<T> {
  // The browser refuses this if the tab is filmed already, and then that film is not ours to stop.
  const filming = page.send('Page.startScreencast', UNSEEN);
  filming.catch(ignore);
  try {
    return await task();
  } finally {
    filming.then(() => page.send('Page.stopScreencast')).catch(ignore);
  }
}
