import { UsageError } from '../common/errors.js';
import {
  either,
  instanceOf,
  isRecord,
  listOf,
  nonEmptyString,
  type Rules,
  recordOf,
  rule,
} from '../common/options.js';
import { bodyRules } from './intercept/intercepted-request.js';

type Scalar = string | number | boolean;

/** An array repeats its name, and `undefined` leaves it out. */
export type Fields<Value = Scalar> = Record<string, Value | Value[] | undefined>;

/** A file that exists only in memory. */
export interface FileData {
  name: string;
  buffer: Uint8Array;
  /** By default, it is guessed from the name or left unspecific. */
  mimeType?: string;
}

/** Give at most one. */
export interface BodyOptions {
  json?: unknown;
  /** Sent URL-encoded. */
  form?: Fields;
  multipart?: Fields<Scalar | FileData>;
  body?: string | Uint8Array;
}

const scalar = rule('a string, number or boolean', (value) =>
  /^(string|number|boolean|undefined)$/.test(typeof value),
);
const file = rule(
  '{ name, buffer }',
  (value) =>
    isRecord(value) && nonEmptyString.accepts(value.name) && instanceOf(Uint8Array).accepts(value.buffer),
);
export const fieldsRule = recordOf(either(scalar, listOf(scalar)));

export const requestBodyRules: Rules<BodyOptions> = {
  ...bodyRules,
  form: fieldsRule,
  multipart: recordOf(either(scalar, file, listOf(either(scalar, file)))),
};

function pairsOf<Value>(fields: Fields<Value>): [string, Value][] {
  return Object.entries(fields).flatMap(([name, values]) =>
    ([values ?? []].flat() as Value[]).map((value): [string, Value] => [name, value]),
  );
}

export function encodeFields(fields: Fields): string {
  return new URLSearchParams(pairsOf(fields).map(([name, value]) => [name, `${value}`])).toString();
}

export async function encodeBody({
  json,
  form,
  multipart,
  body,
}: BodyOptions): Promise<{ bytes: Buffer; type?: string } | undefined> {
  if ([json, form, multipart, body].filter((each) => each !== undefined).length > 1) {
    throw new UsageError('request: give only one of json, form, multipart and body.');
  }
  if (json !== undefined) return { bytes: Buffer.from(JSON.stringify(json)), type: 'application/json' };
  if (form) return { bytes: Buffer.from(encodeFields(form)), type: 'application/x-www-form-urlencoded' };
  if (body !== undefined)
    return {
      bytes: Buffer.from(body),
      type: typeof body === 'string' ? 'text/plain;charset=UTF-8' : undefined,
    };
  if (!multipart) return undefined;

  const data = new FormData();
  for (const [name, value] of pairsOf(multipart)) {
    if (typeof value === 'object')
      data.append(name, new Blob([value.buffer as BlobPart], { type: value.mimeType }), value.name);
    else data.append(name, `${value}`);
  }
  const encoded = new Response(data);
  return {
    bytes: Buffer.from(await encoded.arrayBuffer()),
    type: encoded.headers.get('content-type') ?? undefined,
  };
}
