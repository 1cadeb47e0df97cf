import type { Session } from '../cdp/session.js';
import type { Setup } from '../cdp/session-group.js';
import { withDeadline } from '../common/deadline.js';
import { ignore } from '../common/errors.js';
import type { Handle } from '../common/handle.js';
import { boolean, checkOptions } from '../common/options.js';
import { CssSession } from './css-session.js';
import type { Pauses } from './debugger/pauses.js';
import { established, frameSessions, holdDomains, type InspectHost } from './host.js';

export interface CoverageOptions {
  /** Both are true by default. */
  js?: boolean;
  css?: boolean;
}

export interface FileCoverage {
  url: string;
  text: string;
  /** The parts of the text that were used, in order. `end` is exclusive. */
  ranges: { start: number; end: number }[];
  /** How many characters they hold. */
  used: number;
}

export interface Coverage {
  js: FileCoverage[];
  css: FileCoverage[];
}

export interface CoverageRecording extends AsyncDisposable {
  /** Gives what was used of the scripts and style sheets that are loaded at that moment. */
  stop(): Promise<Coverage>;
}

interface Span {
  startOffset: number;
  endOffset: number;
  isUsed: boolean;
}

/** Spans nest, and the innermost decides. */
function coverageOf(url: string, text: string, spans: Span[]): FileCoverage {
  const marks = new Uint8Array(text.length);
  const length = ({ startOffset, endOffset }: Span): number => endOffset - startOffset;
  for (const span of spans.toSorted((a, b) => length(b) - length(a)))
    marks.fill(Number(span.isUsed), span.startOffset, span.endOffset);
  const ranges: FileCoverage['ranges'] = [];
  for (let start = marks.indexOf(1); start >= 0; ) {
    const gap = marks.indexOf(0, start);
    ranges.push({ start, end: gap < 0 ? text.length : gap });
    start = gap < 0 ? -1 : marks.indexOf(1, gap);
  }
  return { url, text, ranges, used: ranges.reduce((sum, { start, end }) => sum + end - start, 0) };
}

async function takeScripts(session: Session, { scripts }: Pauses): Promise<FileCoverage[]> {
  const { result } = await session.send('Profiler.takePreciseCoverage');
  const files = result
    .filter(({ scriptId }) => scripts.get(session, scriptId)?.url)
    .map(async ({ scriptId, url, functions }) => {
      const { scriptSource } = await session.send('Debugger.getScriptSource', { scriptId });
      return coverageOf(
        url,
        scriptSource,
        functions.flatMap(({ ranges }) => ranges.map((range) => ({ ...range, isUsed: range.count > 0 }))),
      );
    });
  return Promise.all(files);
}

async function takeSheets(session: Session): Promise<FileCoverage[]> {
  const css = CssSession.of(session);
  const { ruleUsage } = await session.send('CSS.stopRuleUsageTracking');
  const files = css.pageSheets().map(async (sheet) => {
    const rules = ruleUsage.filter(({ styleSheetId, used }) => used && styleSheetId === sheet.styleSheetId);
    return coverageOf(
      sheet.sourceURL,
      await css.textOf(sheet),
      rules.map((rule) => ({ ...rule, isUsed: true })),
    );
  });
  return Promise.all(files);
}

function tracking(js: boolean, css: boolean): Setup<Handle[]> {
  return {
    apply(session): Promise<Handle[]> | undefined {
      if (!session.rendersFrames) return undefined;
      const held = [
        ...(js ? [holdDomains(session, 'Profiler')] : []),
        ...(css ? [CssSession.of(session).hold()] : []),
      ];
      return Promise.all([
        ...held.map(({ ready }) => ready),
        js && session.send('Profiler.startPreciseCoverage', { callCount: false, detailed: true }),
        css && session.send('CSS.startRuleUsageTracking'),
      ]).then(() => held);
    },
    undo: (session, held) =>
      Promise.all([
        js && session.send('Profiler.stopPreciseCoverage').catch(ignore),
        ...held.map(({ stop }) => stop()),
      ]),
  };
}

export async function startCoverage(
  host: InspectHost,
  pauses: Pauses,
  options: CoverageOptions,
): Promise<CoverageRecording> {
  checkOptions('startCoverage', options, { js: boolean, css: boolean });
  const { js = true, css = true } = options;
  const handles = await withDeadline('starting the coverage', host, {}, (deadline) =>
    Promise.all(
      [host.sessions.use(tracking(js, css)), ...(js ? [pauses.read()] : [])].map((held) =>
        established(held, deadline),
      ),
    ),
  );
  const take = (): Promise<Coverage> =>
    withDeadline('taking the coverage', host, {}, async (deadline) => {
      deadline.onEnd(() => void Promise.all(handles.map(({ stop }) => stop())));
      const sessions = frameSessions(host);
      const [scripts, sheets] = await Promise.all([
        Promise.all(js ? sessions.map((session) => takeScripts(session, pauses)) : []),
        Promise.all(css ? sessions.map(takeSheets) : []),
      ]);
      return { js: scripts.flat(), css: sheets.flat() };
    });
  let taking: Promise<Coverage> | undefined;
  const stop = (): Promise<Coverage> => {
    taking ??= take();
    return taking;
  };
  return { stop, [Symbol.asyncDispose]: () => stop().then(ignore, ignore) };
}
