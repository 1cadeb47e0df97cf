import type { Readable, Writable } from 'node:stream';
import type { Transport } from './transport.js';

/** Cuts a byte stream at its NUL bytes. Each byte is scanned once and copied at most once. */
export class MessageSplitter {
  #unfinished: Buffer[] = [];

  *push(chunk: Buffer): Generator<string> {
    let start = 0;
    for (let end = chunk.indexOf(0); end >= 0; end = chunk.indexOf(0, start)) {
      const tail = chunk.subarray(start, end);
      const whole = this.#unfinished.length > 0 ? Buffer.concat([...this.#unfinished, tail]) : tail;
      this.#unfinished = [];
      start = end + 1;
      yield whole.toString();
    }
    if (start < chunk.length) this.#unfinished.push(chunk.subarray(start));
  }
}

export function pipeTransport(toBrowser: Writable, fromBrowser: Readable): Transport {
  const close = (): void => {
    toBrowser.destroy();
    fromBrowser.destroy();
  };
  toBrowser.on('error', close);
  fromBrowser.on('error', close);
  return {
    listen(onMessage, onClose): void {
      const splitter = new MessageSplitter();
      fromBrowser.on('data', (chunk: Buffer) => {
        try {
          for (const message of splitter.push(chunk)) onMessage(message);
        } catch {
          // The message is longer than a string can be. Its caller is unknown, so every caller is told.
          close();
        }
      });
      if (fromBrowser.closed) onClose();
      else fromBrowser.once('close', onClose);
    },
    send: (message) => toBrowser.write(`${message}\0`),
    close,
  };
}
