import { existsSync, readlinkSync, rmSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { ignore, LaunchError, messageOf } from '../common/errors.js';
import { writeFileAtomically } from '../common/files.js';
import { isRecord } from '../common/options.js';
import { abandonedFolders, temporaryPrefix } from '../common/scratch.js';
import { readTextFile } from '../common/text-files.js';

/** The retries are for helper processes that write a last file while the folder is being removed. */
const REMOVAL = { recursive: true, force: true, maxRetries: 5, retryDelay: 20 };

/** Without it, the browser deletes session cookies whenever its last tab closes. */
const KEEP_SESSION = { 'session.restore_on_startup': 1 };

/** The browser's data folder. A temporary one is removed at the end, a user's never. */
export class Profile {
  /** It runs beside the launch, which does not wait for it. */
  readonly #sweeping = sweep();

  private constructor(
    readonly path: string,
    readonly isTemporary: boolean,
  ) {}

  static async open(
    userDataDir: string | undefined,
    preferences: Record<string, unknown> | undefined,
  ): Promise<Profile> {
    let profile: Profile | undefined;
    try {
      if (userDataDir) await mkdir(userDataDir, { recursive: true });
      profile = new Profile(
        userDataDir ? resolve(userDataDir) : await mkdtemp(temporaryPrefix()),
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
    await Promise.all([this.#sweeping, ...this.#leftovers().map((path) => rm(path, REMOVAL))]);
  }

  removeNow(): void {
    for (const path of this.#leftovers()) rmSync(path, REMOVAL);
  }

  #leftovers(): string[] {
    return this.isTemporary ? withSocketFolder(this.path) : [];
  }
}

/** A browser that was killed also leaves the folder of its lock socket. */
function withSocketFolder(profile: string): string[] {
  try {
    const socket = readlinkSync(join(profile, 'SingletonSocket'));
    const isBrowsers =
      basename(socket) === 'SingletonSocket' && /chrom|edge|brave/i.test(basename(dirname(socket)));
    return isBrowsers ? [profile, dirname(socket)] : [profile];
  } catch {
    return [profile];
  }
}

async function sweep(): Promise<void> {
  for (const path of (await abandonedFolders()).flatMap(withSocketFolder))
    await rm(path, REMOVAL).catch(ignore);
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
