import { constants } from 'node:buffer';
import { once } from 'node:events';
import { ignore } from '../common/errors.js';
import type { Lifetime } from '../common/lifetime.js';
import type { Transport } from './transport.js';

/** Gives up, and closes the socket, when `attempt` ends before the handshake does. */
export async function webSocketTransport(url: string, attempt: Lifetime): Promise<Transport> {
  const { WebSocket } = await import('ws');
  const socket = new WebSocket(url, {
    maxPayload: constants.MAX_STRING_LENGTH,
    perMessageDeflate: false,
    skipUTF8Validation: true,
  });
  // Every error is followed by 'close', which is where it is dealt with.
  socket.on('error', ignore);
  const keep = attempt.onEnd(() => socket.terminate());
  await attempt.race(once(socket, 'open'));
  keep();
  return {
    listen(onMessage, onClose): void {
      socket.on('message', (data) => onMessage(data.toString()));
      socket.once('close', onClose);
    },
    send: (message) => socket.send(message),
    close: () => socket.terminate(),
  };
}
