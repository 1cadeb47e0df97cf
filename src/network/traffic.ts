import type { Session } from '../cdp/session.js';
import type { SessionGroup } from '../cdp/session-group.js';
import type { Deadline } from '../common/deadline.js';
import { Emitter } from '../common/emitter.js';
import { displayUrl } from '../common/urls.js';
import type { FrameTree } from '../runtime/frame-tree.js';
import { HttpResponse } from './request.js';

const IDLE_AFTER = 500;

interface OpenRequest {
  url: string;
  frameId: string | undefined;
  loaderId: string;
  session: Session;
}

interface TrafficEvents {
  /** The request for a document was answered, or failed with a network code. */
  document: [loaderId: string, outcome: HttpResponse | string];
  change: [];
}

/** The requests of one tab that are under way. */
export class Traffic extends Emitter<TrafficEvents> {
  readonly #sessions: SessionGroup;
  readonly #open = new Map<string, OpenRequest>();
  #watching: Promise<unknown> | undefined;

  constructor(sessions: SessionGroup, frames: FrameTree) {
    super();
    this.#sessions = sessions;
    sessions.on('Network.requestWillBeSent', ({ requestId, request, frameId, loaderId }, session) => {
      // The script of a shared worker starts here and ends in a session that is not this tab's.
      if (loaderId === '' && session.rendersFrames) return;
      this.#open.set(requestId, { url: request.url, frameId, loaderId, session });
      this.emit('change');
    });
    sessions.on('Network.responseReceived', ({ requestId, type, response }) => {
      if (type === 'Document') this.emit('document', requestId, new HttpResponse(response));
      // An event stream never ends, so it must not count as work under way.
      if (response.mimeType === 'text/event-stream') this.#close(requestId);
    });
    sessions.on('Network.loadingFinished', ({ requestId }) => this.#close(requestId));
    sessions.on('Network.loadingFailed', ({ requestId, type, errorText }) => {
      if (type === 'Document') this.emit('document', requestId, errorText);
      this.#close(requestId);
    });
    // Chromium says nothing more of the requests of a document that is gone.
    frames.on('left', (frame) => {
      for (const [id, { frameId, loaderId, session }] of this.#open) {
        const wasLeft =
          frameId === frame.id && (frame.lifetime.ended || loaderId !== frame.document.loaderId);
        if (wasLeft || session.lifetime.ended) this.#close(id);
      }
    });
  }

  watch(): Promise<unknown> {
    this.#watching ??= this.#sessions.hold('Network').ready;
    return this.#watching;
  }

  async idle(deadline: Deadline): Promise<void> {
    const onChange = (wake: () => void): (() => void) => this.on('change', wake);
    deadline.seen = () => {
      const [first] = this.#open.values();
      return first
        ? `${this.#open.size} request(s) are still open, such as ${displayUrl(first.url)}.`
        : 'requests keep starting.';
    };
    for (let disturbed = true; disturbed; ) {
      await deadline.until(() => this.#open.size === 0, onChange);
      disturbed = false;
      await deadline.pause(IDLE_AFTER, (wake) =>
        onChange(() => {
          disturbed = true;
          wake();
        }),
      );
    }
  }

  #close(requestId: string): void {
    if (this.#open.delete(requestId)) this.emit('change');
  }
}
