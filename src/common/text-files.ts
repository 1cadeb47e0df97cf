import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { UsageError } from './errors.js';
import { fileProblem } from './files.js';

export const MAX_TEXT_BYTES = 256 * 2 ** 20;

export interface DecodeOptions {
  /** Chosen by the user. Only a byte-order mark overrules it. */
  encoding?: string;
  /** What the file says of itself. Editors change a file's encoding and leave that as it was. */
  declared?(bytes: Uint8Array): string | undefined;
  /** Allows a guess between legacy encodings, and is told of it. Without this, such a file is refused. */
  onGuess?(encoding: string): void;
}

/** Reads a text file however an editor or a browser saved it. */
export async function readTextFile(path: string, options: DecodeOptions = {}): Promise<string> {
  let bytes: Buffer;
  try {
    if ((await stat(path)).size > MAX_TEXT_BYTES) throw new Error('it is larger than 256 MiB');
    bytes = await readFile(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${fileProblem(error)}.`, { cause: error });
  }
  const encoding =
    markedEncoding(bytes) ?? options.encoding ?? (await unmarkedEncoding(path, bytes, options));
  if (encoding !== 'utf-8' && !(await knownEncoding(encoding))) {
    throw new UsageError(`Cannot read ${path}: the encoding "${encoding}" is not known.`);
  }
  return decodeText(bytes, encoding);
}

async function knownEncoding(label: string): Promise<string | undefined> {
  const known = (await import('@exodus/bytes/encoding.js')).normalizeEncoding(label);
  return known && known !== 'replacement' ? known : undefined;
}

/** As a browser does it: a byte-order mark wins, and an encoding that is not known counts as UTF-8. */
export async function decodeText(bytes: Uint8Array, encoding = 'utf-8'): Promise<string> {
  if (/^utf-?8$/i.test(encoding) && (bytes[0] ?? 0) < 0xfe) return new TextDecoder().decode(bytes);
  // Node's own decoder reads windows-1252 as Latin-1, which turns € and curly quotes into control characters.
  const { legacyHookDecode } = await import('@exodus/bytes/encoding.js');
  return legacyHookDecode(bytes, (await knownEncoding(encoding)) ?? 'utf-8');
}

export function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  // Without a mark, UTF-16 still shows in the zero half of its first characters.
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00(?!00)..00(?!00)..)/.test(start)) return 'utf-16be';
  return undefined;
}

async function unmarkedEncoding(
  path: string,
  bytes: Buffer,
  { declared, onGuess }: DecodeOptions,
): Promise<string> {
  const stated = declared?.(bytes)?.toLowerCase();
  // Text in a legacy encoding is all but never valid UTF-8, except in the one that uses only ASCII bytes.
  if (isUtf8(bytes) && stated !== 'iso-2022-jp') return 'utf-8';
  if (stated && !stated.startsWith('utf-')) return stated;
  if (!onGuess)
    throw new UsageError(`Cannot read ${path}: it is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
  const guess = await guessEncoding(bytes);
  onGuess(guess);
  return guess;
}

/** Markup drowns out the text, so the detector is shown only the words that have a byte outside ASCII. */
async function guessEncoding(bytes: Buffer): Promise<string> {
  const text = bytes.toString('latin1', 0, 2 ** 20);
  // A file that is UTF-8 but for a few bytes is damaged or cut short, not in another encoding.
  const asUtf8 = bytes.toString('utf8', 0, 2 ** 20).replace(/[\t-~]/g, '');
  if (asUtf8.replaceAll('\ufffd', '').length > 0.8 * asUtf8.length) return 'utf-8';
  // Western text has its accented letters one or two at a time. Other scripts come in runs.
  if (!/[\x80-\xff]{3}|(?:[\x81-\x9f][@-\xfc]){3}/.test(text)) return 'windows-1252';
  const words = text.split(/[<>"]/).filter((part) => /[\x80-\xff]/.test(part));
  const { analyse } = await import('chardet');
  const [best] = analyse(Buffer.from(words.join(' '), 'latin1')).filter(
    ({ name }) => !/^(UTF|ASCII)/.test(name),
  );
  return best?.name ?? 'windows-1252';
}
