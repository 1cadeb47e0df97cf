import { existsSync, readlinkSync, rmSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { LaunchError, messageOf } from '../common/errors.js';
import { writeFileAtomically } from '../common/files.js';
import { isRecord } from '../common/options.js';
import { readTextFile } from '../common/text-files.js';

/** The retries are for helper processes that write a last file while the folder is being removed. */
const REMOVAL = { recursive: true, force: true, maxRetries: 5, retryDelay: 20 };

/** Without it, the browser deletes session cookies whenever its last tab closes. */
const KEEP_SESSION = { 'session.restore_on_startup': 1 };

/** The browser's data folder. A temporary one is removed at the end, a user's never. */
export class Profile {
  readonly #temporary: boolean;

  private constructor(
    readonly path: string,
    temporary: boolean,
  ) {
    this.#temporary = temporary;
  }

  static async open(
    userDataDir: string | undefined,
    preferences: Record<string, unknown> | undefined,
  ): Promise<Profile> {
    let profile: Profile | undefined;
    try {
      if (userDataDir) await mkdir(userDataDir, { recursive: true });
      profile = new Profile(
        userDataDir ? resolve(userDataDir) : await mkdtemp(join(tmpdir(), `sleight-${process.pid}-`)),
        !userDataDir,
      );
      const wanted = userDataDir ? preferences : { ...KEEP_SESSION, ...preferences };
      if (wanted) await setPreferences(join(profile.path, 'Default', 'Preferences'), wanted);
      return profile;
    } catch (error) {
      await profile?.remove();
      throw new LaunchError(`The browser's profile could not be prepared: ${messageOf(error)}`, {
        cause: error,
      });
    }
  }

  async remove(): Promise<void> {
    await Promise.all(this.#leftovers().map((path) => rm(path, REMOVAL)));
  }

  removeNow(): void {
    for (const path of this.#leftovers()) rmSync(path, REMOVAL);
  }

  /** A browser that was killed also leaves the folder of its lock socket. */
  #leftovers(): string[] {
    if (!this.#temporary) return [];
    try {
      const socket = readlinkSync(join(this.path, 'SingletonSocket'));
      return basename(socket) === 'SingletonSocket' && /chrom|edge|brave/i.test(basename(dirname(socket)))
        ? [this.path, dirname(socket)]
        : [this.path];
    } catch {
      return [this.path];
    }
  }
}

async function setPreferences(file: string, preferences: Record<string, unknown>): Promise<void> {
  let stored: unknown;
  try {
    stored = existsSync(file) ? JSON.parse(await readTextFile(file)) : {};
  } catch {
    // Refused below. The parser's own message would quote the file.
  }
  if (!isRecord(stored)) throw new Error(`${file} is damaged, and was left as it is.`);
  // Only the outermost keys are paths. Further in, a dot may be part of a site's name.
  for (const [path, value] of Object.entries(preferences)) {
    stored = merge(
      stored,
      path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value),
    );
  }
  await writeFileAtomically(file, JSON.stringify(stored));
}

function merge(base: unknown, change: unknown): unknown {
  if (!isRecord(base) || !isRecord(change)) return change;
  return {
    ...base,
    ...Object.fromEntries(Object.entries(change).map(([key, value]) => [key, merge(base[key], value)])),
  };
}
