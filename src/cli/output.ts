import { isRecord } from '../common/options.js';

export const FORMATS = ['json', 'jsonl', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

function toJson(value: unknown, indent?: number): string {
  return (
    JSON.stringify(value, (_, each: unknown) => (typeof each === 'bigint' ? `${each}` : each), indent) ??
    'null'
  );
}

/** Nested objects become columns such as `seller.name`. Arrays stay in one cell, as JSON. */
function cellsOf(value: unknown, column = ''): [string, unknown][] {
  if (isRecord(value))
    return Object.entries(value).flatMap(([key, each]) => cellsOf(each, column ? `${column}.${key}` : key));
  if (value instanceof Date) return cellsOf(value.toISOString(), column);
  // Spreadsheets run a cell that starts like a formula, also after white space. Numbers keep their sign.
  if (typeof value === 'string') return [[column || 'value', defuse(value)]];
  return [[column || 'value', typeof value === 'object' && value !== null ? toJson(value) : value]];
}

function defuse(text: string): string {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) ? `'${text}` : text;
}

/** `keys` are the schema's, in order. They give a column also to a field that no record has. */
async function toCsv(records: unknown[], keys: string[]): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const rows = records.map((record) => new Map(cellsOf(record)));
  const present = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const columnsFor = (key: string): string[] =>
    present.filter((column) => column === key || column.startsWith(`${key}.`));
  const columns = [
    ...new Set([...keys.flatMap((key) => (columnsFor(key).length > 0 ? columnsFor(key) : key)), ...present]),
  ];
  const table = [columns.map(defuse), ...rows.map((row) => columns.map((column) => row.get(column)))];
  // Quoting at semicolons and tabs keeps a cell whole where a spreadsheet splits at those.
  return stringify(table, {
    cast: { boolean: String },
    quoted_match: /[;\t\r]/,
    quoted_empty: columns.length === 1 || undefined,
  });
}

export async function render(data: unknown, format: Format, keys: string[]): Promise<string> {
  const records = Array.isArray(data) ? data : [data];
  if (format === 'csv') return toCsv(records, keys);
  return format === 'json' ? `${toJson(data, 2)}\n` : records.map((record) => `${toJson(record)}\n`).join('');
}
