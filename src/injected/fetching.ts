import { fromBase64, toBase64 } from './base64.js';

export interface FetchRequest {
  url: string;
  method?: string;
  headers?: [string, string][];
  /** In base64, like the body that comes back. */
  body?: string;
  credentials?: RequestCredentials;
  redirect?: RequestRedirect;
}

export type FetchResult =
  | { status: number; statusText: string; url: string; headers: [string, string][]; body: string }
  | { failure: string; tooLarge?: boolean };

const underWay = new Map<string, AbortController>();

export function baseUrl(): string {
  return document.baseURI;
}

export async function fetchUrl(
  ticket: string,
  { url, body, ...init }: FetchRequest,
  maxBytes: number,
): Promise<FetchResult> {
  const controller = new AbortController();
  underWay.set(ticket, controller);
  let size = 0;
  try {
    const response = await fetch(url, {
      ...init,
      body: body === undefined ? undefined : fromBase64(body),
      signal: controller.signal,
    });
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    const reader = response.body?.getReader();
    for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
      size += read.value.length;
      if (size > maxBytes) controller.abort();
      controller.signal.throwIfAborted();
      chunks.push(read.value);
    }
    const bytes = new Uint8Array(await new Blob(chunks).arrayBuffer());
    return {
      status: response.status,
      statusText: response.statusText,
      url: response.url,
      headers: [...response.headers],
      body: toBase64(bytes),
    };
  } catch (error) {
    return { failure: (error as Error).name, tooLarge: size > maxBytes };
  } finally {
    underWay.delete(ticket);
  }
}

export function cancelFetch(ticket: string): void {
  underWay.get(ticket)?.abort();
}

/** The link is never put into the document. */
export function startDownload(url: string): void {
  Object.assign(document.createElement('a'), { href: url, download: '' }).click();
}
