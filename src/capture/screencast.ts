import type { Protocol } from '../cdp/protocol.js';
import type { Session } from '../cdp/session.js';
import { ignore } from '../common/errors.js';

const QUALITIES = {
  unseen: { maxWidth: 1, maxHeight: 1, everyNthFrame: 1000 },
  seen: { format: 'jpeg', quality: 70, maxWidth: 1920, maxHeight: 1920 },
} as const;

export type FilmFrame = Protocol.Page.ScreencastFrameEvent;

/** Films a tab. The browser has one film for each, which all who need it share. */
export class Screencast {
  readonly #page: Session;
  readonly #viewers = new Set<(frame: FilmFrame) => void>();
  #tasks = 0;
  #quality: keyof typeof QUALITIES | undefined;
  /** False if the browser refused, because the user is filming. That film is then not ours to stop. */
  #isOurs = Promise.resolve(false);
  #latest: FilmFrame | undefined;

  constructor(page: Session) {
    this.#page = page;
    page.on('Page.screencastFrame', (frame) => {
      if (this.#quality !== 'seen') return;
      page.send('Page.screencastFrameAck', { sessionId: frame.sessionId }).catch(ignore);
      this.#latest = frame;
      for (const viewer of this.#viewers) viewer(frame);
    });
  }

  /** Returns a function that stops the watching. */
  watch(viewer: (frame: FilmFrame) => void): () => void {
    this.#viewers.add(viewer);
    if (this.#latest) viewer(this.#latest);
    this.#sync();
    return () => {
      this.#viewers.delete(viewer);
      this.#sync();
    };
  }

  /**
   * Keeps the tab drawing while `task` runs. A tab behind another draws a few frames a second at most, and a screenshot
   * of it may never come. One that is being filmed draws as if it were in front.
   */
  async whileDrawing<T>(task: () => Promise<T>): Promise<T> {
    this.#tasks++;
    this.#sync();
    try {
      return await task();
    } finally {
      this.#tasks--;
      this.#sync();
    }
  }

  #sync(): void {
    const quality = this.#viewers.size > 0 ? 'seen' : this.#tasks > 0 ? 'unseen' : undefined;
    if (quality === this.#quality) return;
    this.#quality = quality;
    this.#latest = undefined;
    this.#isOurs = this.#isOurs.then(async (isOurs) => {
      if (isOurs) this.#page.send('Page.stopScreencast').catch(ignore);
      return Boolean(
        quality && (await this.#page.send('Page.startScreencast', QUALITIES[quality]).catch(ignore)),
      );
    });
  }
}
