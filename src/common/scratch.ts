import { mkdtempSync, rmSync } from 'node:fs';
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
export function scratchFolder(lifetime: Lifetime): string {
  lifetime.throwIfEnded();
  const folder = mkdtempSync(join(tmpdir(), `sleight-${process.pid}-`));
  if (folders.size === 0) process.on('exit', removeAll);
  folders.add(folder);
  lifetime.onEnd(() => remove(folder));
  return folder;
}
