import { type Command, Option } from 'commander';
import type { z } from 'zod';
import { UsageError } from '../common/errors.js';
import { checkArgument } from '../common/options.js';
import { compile } from '../extract/compile.js';
import type { ExtractionError } from '../extract/errors.js';
import type { Layout } from '../extract/layout.js';
import { localeTag } from '../extract/locales.js';
import { schemaFromFields } from './field-flags.js';
import { repeated, wholeNumber } from './flag-values.js';
import { type PageFlags, withPage, withPageFlags } from './open-page.js';
import { FORMATS, type Format, render } from './output.js';
import { loadSchema } from './schema-file.js';

interface ExtractFlags extends PageFlags {
  scope?: string;
  field?: string[];
  schema?: string;
  format: Format;
  limit?: number;
  locale?: string;
  deep?: boolean;
  skipInvalid?: boolean;
}

const EXAMPLES = `
A field is name=selector. Add @attribute to the selector, and to the name [] for a list, ? if it may be
absent, and :number, :boolean, :date, :datetime or :url to convert it.

Examples:
  sleight extract page.html --scope .quote --field text=.text --field 'tags[]=.tag' --field url=a@href
  sleight extract https://example.com --scope .book --schema book.json --format csv`;

export function addExtractCommand(program: Command): void {
  const command = program
    .command('extract')
    .description('print the data of a page')
    .option('--scope <selector>', 'read a record from each match; without it, one from the whole page')
    .option('--field <spec>', 'a field of the record (repeatable)', repeated)
    .addOption(
      new Option('--schema <file>', 'a JSON Schema, or a module that exports a zod schema').conflicts(
        'field',
      ),
    )
    .addOption(new Option('--format <name>', 'how to print the data').choices(FORMATS).default('json'))
    .option('--limit <count>', 'read at most this many records', wholeNumber)
    .option('--locale <tag>', 'how to read numbers and dates such as 1.299 and 03/04/2025')
    .option('--deep', 'also look in frames and closed shadow roots')
    .option('--skip-invalid', 'report records that do not fit on stderr, and print the rest');
  withPageFlags(command).addHelpText('after', EXAMPLES).action(extract);
}

function schemaOf({ schema, field }: ExtractFlags): Promise<z.ZodType> {
  if (schema) return loadSchema(schema);
  if (field) return schemaFromFields(field);
  throw new UsageError('Say what to extract, with --field or --schema.');
}

function keysOf(layout: Layout): string[] {
  if (layout.kind === 'list') return keysOf(layout.item);
  return layout.kind === 'record' ? layout.fields.map(({ key }) => key) : [];
}

async function extract(source: string, flags: ExtractFlags): Promise<void> {
  const { scope, limit, locale, deep, timeout, skipInvalid } = flags;
  if (locale !== undefined) checkArgument('extract', '--locale', locale, localeTag);
  if (scope === undefined && (limit !== undefined || skipInvalid))
    throw new UsageError('--limit and --skip-invalid need --scope.');
  const schema = await schemaOf(flags);
  const { layout } = compile(schema, 'page');
  const onInvalid = skipInvalid
    ? (error: ExtractionError): void => console.error(`sleight: skipped a record. ${error.message}`)
    : undefined;
  const data = await withPage(source, flags, {
    use: (tab) =>
      scope === undefined
        ? tab.extract(schema, { locale, deep, timeout })
        : tab.extractAll(schema, { scope, limit, locale, deep, timeout, onInvalid }),
  });
  // A transform on the whole record may give it other keys than the schema has.
  const isReshaped = schema.def.type === 'pipe';
  process.stdout.write(await render(data, flags.format, isReshaped ? [] : keysOf(layout)));
}
