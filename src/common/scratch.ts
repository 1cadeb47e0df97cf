import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Lifetime } from './lifetime.js';

const folders = new Set<string>();

function remove(folder: string): void {
  folders.delete(folder);
  if (folders.size === 0) process.off('exit', removeAll);
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Windows keeps a file that the browser still has open. The system clears its temporary folder in time.
  }
}

function removeAll(): void {
  for (const folder of folders) remove(folder);
}

/** A private temporary folder, removed at the end of `lifetime` or of the process. */
export async function scratchFolder(lifetime: Lifetime): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), `sleight-${process.pid}-`));
  if (folders.size === 0) process.on('exit', removeAll);
  folders.add(folder);
  lifetime.onEnd(() => remove(folder));
  lifetime.throwIfEnded();
  return folder;
}
