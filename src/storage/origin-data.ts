// Reads and writes everything that one origin has stored, through a document of that origin.
import type { IsolatedWorld } from '../runtime/isolated-world.js';
import type { SavedDatabase, SavedOrigin, SavedStore } from './state.js';

/** In characters. It keeps each command far below Chromium's limit. */
const BATCH_SIZE = 4_000_000;

export async function readDatabases(
  world: IsolatedWorld,
  onOmitted: (what: string) => void,
): Promise<SavedDatabase[]> {
  const databases: SavedDatabase[] = [];
  for (const { name, version, stores } of await world.callExtra('listDatabases')) {
    const saved = stores.map(async ({ count: _, ...store }): Promise<SavedStore> => {
      const entries = await world.callExtra('readEntries', name, store.name, {});
      for (const problem of new Set(entries.flatMap((entry) => ('problem' in entry ? entry.problem : []))))
        onOmitted(`an entry of the store "${store.name}" in the database "${name}": ${problem}`);
      return {
        ...store,
        ...(store.autoIncrement && { nextKey: await world.callExtra('nextKey', name, store.name) }),
        entries: entries.filter((entry) => 'value' in entry),
      };
    });
    databases.push({ name, version, stores: await Promise.all(saved) });
  }
  return databases;
}

/** Session storage is left out, because each tab has its own. */
export async function writeOrigin(
  world: IsolatedWorld,
  { localStorage, indexedDB }: SavedOrigin,
): Promise<void> {
  await world.callExtra('setStorageItems', 'localStorage', localStorage);
  for (const { name, version, stores } of indexedDB) {
    await world.callExtra(
      'createDatabase',
      name,
      version,
      stores.map(({ entries: _, ...store }) => store),
    );
    for (const store of stores)
      for (const batch of batches(store.entries))
        await world.callExtra('addEntries', name, store.name, batch);
  }
}

function* batches(entries: SavedStore['entries']): Generator<SavedStore['entries']> {
  let [start, size] = [0, 0];
  for (const [index, { value }] of entries.entries()) {
    size += value.length;
    if (size < BATCH_SIZE && index < entries.length - 1) continue;
    yield entries.slice(start, index + 1);
    [start, size] = [index + 1, 0];
  }
}
