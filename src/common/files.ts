import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ignore, SleightError, UsageError } from './errors.js';

/** The mode of a file that holds secrets. */
export const OWNER_ONLY = 0o600;

/** Fills a draft beside the target and renames it, so that the file is either the old one or the whole new one. */
export async function replaceFile(path: string, fill: (draft: string) => Promise<unknown>): Promise<void> {
  const draft = join(dirname(path), `.sleight-${randomUUID()}`);
  try {
    await mkdir(dirname(path), { recursive: true });
    await fill(draft);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(ignore);
    throw error instanceof SleightError
      ? error
      : new UsageError(`Cannot write ${path}: ${fileProblem(error)}.`, { cause: error });
  }
}

export function writeFileAtomically(
  path: string,
  data: string | Uint8Array | Iterable<string> | AsyncIterable<string>,
  mode?: number,
): Promise<void> {
  return replaceFile(path, (draft) => writeFile(draft, data, { mode, flag: 'wx', flush: true }));
}

/** For a file that is written at the end of long work, which must not turn out to be in vain. */
export async function checkWritable(path: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await access(dirname(path), constants.W_OK);
    if ((await stat(path).catch(ignore))?.isDirectory()) throw new Error('it is a folder');
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${fileProblem(error)}.`, { cause: error });
  }
}

/** Why a file could not be used, in words. */
export function fileProblem(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const known: Record<string, string> = {
    ENOENT: 'it does not exist',
    EISDIR: 'it is a folder',
    EACCES: 'permission is denied',
  };
  return known[code] ?? message;
}
