// The text form of what IndexedDB can hold. It runs in the page and in Node, and saved state is written in it.
import { DevalueError, parse, stringify } from 'devalue';

type ExportedKey = [JsonWebKey, KeyAlgorithm, KeyUsage[]];

const ERROR_TYPES = { EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError };

/** A value that cannot leave the browser. The message says what it holds. */
export class Unstorable extends Error {}

// A page that is not secure has no CryptoKey.
const isKey = (value: unknown): value is CryptoKey => ({}).toString.call(value) === '[object CryptoKey]';

async function contentOf(value: Blob | CryptoKey): Promise<ArrayBuffer | ExportedKey> {
  if (value instanceof Blob) return value.arrayBuffer();
  if (!value.extractable) throw new Unstorable('it holds a key that the browser lets nobody export');
  return [await crypto.subtle.exportKey('jwk', value), { ...value.algorithm }, [...value.usages]];
}

export async function storeValue(value: unknown): Promise<string> {
  // Blobs and keys are read asynchronously, so a first pass finds them and a second one writes them.
  const contents = new Map<Blob | CryptoKey, unknown>();
  const later = (each: Blob | CryptoKey): unknown => contents.get(each) ?? void contents.set(each, undefined);
  const write = (): string =>
    stringify(value, {
      File: (each) => each instanceof File && [later(each), each.type, each.name, each.lastModified],
      Blob: (each) => each instanceof Blob && [later(each), each.type],
      CryptoKey: (each) => isKey(each) && [later(each)],
      Error: (each) => each instanceof Error && [each.name, each.message, each.stack],
    });
  try {
    const text = write();
    for (const each of contents.keys()) contents.set(each, await contentOf(each));
    return contents.size > 0 ? write() : text;
  } catch (error) {
    throw error instanceof DevalueError
      ? new Unstorable(
          `it holds a kind of object that has no text form (${{}.toString.call(error.value).slice(8, -1)})`,
        )
      : error;
  }
}

export async function reviveValue(text: string): Promise<unknown> {
  const keys = new Map<string, CryptoKey | ExportedKey>();
  const read = (): unknown =>
    parse(text, {
      File: ([bytes, type, name, lastModified]) => new File([bytes], name, { type, lastModified }),
      Blob: ([bytes, type]) => new Blob([bytes], { type }),
      CryptoKey([exported]: [ExportedKey]) {
        const id = JSON.stringify(exported);
        if (!keys.has(id)) keys.set(id, exported);
        return keys.get(id);
      },
      Error([name, message, stack]: [keyof typeof ERROR_TYPES, string, string]) {
        const Type = Object.hasOwn(ERROR_TYPES, name) ? ERROR_TYPES[name] : Error;
        return Object.assign(new Type(message), { stack });
      },
    });
  const value = read();
  for (const [id, exported] of keys) {
    const [jwk, algorithm, usages] = exported as ExportedKey;
    keys.set(id, await crypto.subtle.importKey('jwk', jwk, algorithm, true, usages));
  }
  return keys.size > 0 ? read() : value;
}
