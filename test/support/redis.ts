import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export async function startRedis() {
  const port = await freePort();
  const server = spawn('redis-server', ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '']);
  await new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => `${text}`.includes('Ready to accept') && resolve(text));
    server.on('error', reject).on('exit', () => reject(new Error('redis-server did not start.')));
  });
  return { url: `redis://127.0.0.1:${port}`, [Symbol.dispose]: () => void server.kill('SIGKILL') };
}
