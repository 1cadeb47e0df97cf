import { SleightError } from '../common/errors.js';
import { displayUrl } from '../common/urls.js';

const LISTED_ISSUES = 10;

/** A schema cannot be read from a page. The page was not touched. */
export class SchemaError extends SleightError {
  override readonly name = 'SchemaError';
}

export interface ExtractionIssue {
  /** Such as `[3].seller.name`. */
  path: string;
  selector: string | undefined;
  /** The text as the page has it, or null if nothing matched. */
  raw: string | null;
  message: string;
}

/** What the page holds does not fit the schema. */
export class ExtractionError extends SleightError {
  override readonly name = 'ExtractionError';

  constructor(
    readonly url: string,
    /** All of them. The message lists the first ten. */
    readonly issues: readonly ExtractionIssue[],
  ) {
    const lines = issues.slice(0, LISTED_ISSUES).map(describeIssue);
    if (issues.length > LISTED_ISSUES) lines.push(`and ${issues.length - LISTED_ISSUES} more`);
    super([`The data on ${displayUrl(url)} does not fit the schema:`, ...lines].join('\n  '));
  }
}

function describeIssue({ path, selector, raw, message }: ExtractionIssue): string {
  const where = selector ? ` (${selector})` : '';
  const text = raw === null ? '' : ` ${JSON.stringify(raw.length > 120 ? `${raw.slice(0, 120)}…` : raw)}`;
  return `${path || 'the value'}${where}${text}: ${message}`;
}

/** Why a text could not be turned into a value. */
export class Unreadable {
  constructor(readonly reason: string) {}
}
