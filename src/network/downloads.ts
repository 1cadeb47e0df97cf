import { join } from 'node:path';
import type { Session } from '../cdp/session.js';
import { type WaitOptions, withDeadline } from '../common/deadline.js';
import { ignore, UsageError } from '../common/errors.js';
import { scratchFolder } from '../common/scratch.js';
import { displayUrl } from '../common/urls.js';
import type { FrameNode } from '../runtime/frame-node.js';
import { Download, Transfer } from './download.js';
import { RequestError } from './errors.js';
import { changeHeaders } from './headers.js';
import { InterceptedRequest } from './intercept/intercepted-request.js';
import { addRoute } from './intercept/routes.js';
import type { NetworkScope } from './scope.js';

/** The downloads of one context. */
export class Downloads {
  readonly #root: Session;
  readonly #contextId: string | undefined;
  readonly #context: NetworkScope;
  readonly #tabs = new Set<NetworkScope>();
  readonly #transfers = new Map<string, Transfer>();
  readonly #starting = new WeakMap<NetworkScope, Promise<unknown>>();
  #accepting: Promise<unknown> | undefined;

  constructor(root: Session, contextId: string | undefined, context: NetworkScope) {
    this.#root = root;
    this.#contextId = contextId;
    this.#context = context;
  }

  addTab(tab: NetworkScope): void {
    this.#tabs.add(tab);
    tab.owner.lifetime.onEnd(() => this.#tabs.delete(tab));
  }

  /** Until somebody wants them, so that no page can put files into the user's own download folder. */
  refuse(): void {
    this.#root
      .send('Browser.setDownloadBehavior', { behavior: 'deny', browserContextId: this.#contextId })
      .catch(ignore);
  }

  /** From now on, downloads go to a temporary folder, under names that the server has no say in. */
  accept(): Promise<unknown> {
    if (this.#accepting) return this.#accepting;
    const { owner } = this.#context;
    const folder = scratchFolder(owner.lifetime);
    const browserContextId = this.#contextId;
    const begins = this.#root.on('Browser.downloadWillBegin', ({ frameId, guid, url, suggestedFilename }) => {
      const tab = [...this.#tabs].find(({ mainFrame }) => mainFrame?.tree.get(frameId));
      if (!tab) return;
      const transfer = new Transfer(join(folder, guid), () =>
        this.#root.send('Browser.cancelDownload', { guid, browserContextId }),
      );
      this.#transfers.set(guid, transfer);
      tab.emit('download', new Download(url, suggestedFilename, transfer, owner));
    });
    const progresses = this.#root.on(
      'Browser.downloadProgress',
      ({ guid, state, receivedBytes, totalBytes }) => {
        const transfer = this.#transfers.get(guid);
        if (!transfer) return;
        if (state !== 'inProgress') this.#transfers.delete(guid);
        transfer.progress = { state, receivedBytes, totalBytes };
        transfer.emit('progress', transfer.progress);
      },
    );
    owner.lifetime.onEnd(begins);
    owner.lifetime.onEnd(progresses);
    this.#accepting = this.#root.send('Browser.setDownloadBehavior', {
      behavior: 'allowAndName',
      downloadPath: folder,
      eventsEnabled: true,
      browserContextId,
    });
    this.#accepting.catch(ignore);
    return this.#accepting;
  }

  /** Downloads any URL, also one that the browser would show, while the page stays. */
  start(scope: NetworkScope, frame: FrameNode, given: string, options: WaitOptions): Promise<Download> {
    return withDeadline(`the download of ${displayUrl(given)}`, scope.owner, options, async (deadline) => {
      // Each is a navigation until its headers have come, and a second one would cancel it.
      const earlier = this.#starting.get(scope);
      this.#starting.set(scope, Promise.all([earlier, new Promise((resolve) => deadline.onEnd(resolve))]));
      await Promise.all([earlier, this.accept()]);
      const base = await frame.isolated.call('baseUrl');
      const url = URL.canParse(given, base) ? new URL(given, base).href.replace(/#.*/s, '') : '';
      if (!/^(https?|blob|data):/.test(url))
        throw new UsageError(`download: "${displayUrl(given)}" is not an http, https, blob or data URL.`);
      deadline.throwIfEnded();
      let finalUrl = url;
      const begun = new Promise<Download>((resolve, reject) => {
        deadline.onEnd(
          scope.events.on(
            'download',
            (download) => (download.url === finalUrl || url.startsWith('data:')) && resolve(download),
          ),
        );
        if (!url.startsWith('http')) return void frame.isolated.call('startDownload', url).catch(reject);
        // A link's `download` attribute counts only on the page's own origin. This header counts everywhere.
        const attach = async (request: InterceptedRequest): Promise<void> => {
          try {
            const response = await request.fetch();
            if (!response.ok || response.status === 204)
              throw new RequestError(
                `${displayUrl(url)} answered ${response.status}, so there is nothing to download.`,
                'net::ERR_HTTP_RESPONSE_CODE_FAILURE',
              );
            finalUrl = response.url;
            const disposition = (response.headers['content-disposition'] ?? '').replace(
              /^\s*(inline|attachment)?\s*;?/i,
              'attachment;',
            );
            await InterceptedRequest.pausedOf(request).continueWith(
              changeHeaders('download', response.rawHeaders, { 'Content-Disposition': disposition }),
            );
          } catch (error) {
            reject(error);
            // Any other failure would put an error page in the place of the page.
            await request.abort('aborted');
          }
        };
        const route = addRoute(scope, {
          filters: [{ url: (each) => each.href === url, resourceTypes: ['document'] }],
          handler: attach,
          bypassesWorkers: true,
        });
        deadline.onEnd(() => void route.stop());
        route.ready
          .then(() => frame.session.send('Page.navigate', { url, referrer: frame.url }))
          .catch(reject);
      });
      deadline.seen = 'the server has not answered.';
      return begun;
    });
  }
}
