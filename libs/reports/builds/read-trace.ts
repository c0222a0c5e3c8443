import { InvalidInput } from '@libs/support/errors';
import { checkTimes, forEachTraceEvent, type TraceEvent } from './trace-events';

export interface Span {
  name: string;
  start: number;
  us: number;
}

export interface NestedSpan extends Span {
  /** Its place in the same list, or -1. */
  parent: number;
  selfUs: number;
}

/** One compile. */
export interface Trace {
  compileUs: number;
  frontendUs: number;
  backendUs: number;
  shortestUs: number;
  work: number;
  /** Since 1970. Absent before clang 11. */
  beganUs?: number;
  /** These two have each parent before its children. */
  inclusions: NestedSpan[];
  instantiations: NestedSpan[];
  functions: Span[];
}

/** Undefined for a trace of some other program. */
export function readTrace(utf8: Buffer): Trace | undefined {
  const sums = { compileUs: 0, frontendUs: 0, backendUs: 0, shortestUs: Infinity, work: 0 };
  const [inclusions, instantiations, functions]: [NestedSpan[], NestedSpan[], Span[]] = [[], [], []];
  const open: NestedSpan[] = [];
  let isClang = false;

  const spanOf = (event: TraceEvent): NestedSpan => {
    checkTimes(event);
    return { name: event.detail, start: event.start, us: event.duration, parent: -1, selfUs: 0 };
  };
  const addTo = (sum: 'compileUs' | 'frontendUs' | 'backendUs', event: TraceEvent): void => {
    checkTimes(event);
    sums[sum] += event.duration;
    isClang ||= sum !== 'backendUs';
  };
  // From clang 19 on. All have the same id, so only their order pairs them.
  const addHalf = (event: TraceEvent): void => {
    if (event.phase === 'b') return void open.push(spanOf(event));
    const span = open.pop();
    if (!span) throw new InvalidInput('One of its Source events ends without having begun');
    span.us = event.duration = event.start - span.start;
    checkTimes(event);
    inclusions.push(span);
  };

  const beganUs = forEachTraceEvent(utf8, (event) => {
    const { name, phase } = event;
    if (name === 'Source' && (phase === 'b' || phase === 'e')) return addHalf(event);
    if (phase !== 'X') return;
    if (name.startsWith('Total ')) return void (sums.work += event.count);
    if (event.duration < sums.shortestUs) sums.shortestUs = Math.max(0, event.duration);
    if (name === 'Source') inclusions.push(spanOf(event));
    else if (name === 'InstantiateFunction' || name === 'InstantiateClass') instantiations.push(spanOf(event));
    else if (name === 'OptFunction') functions.push(spanOf(event));
    else if (name === 'Frontend') addTo('frontendUs', event);
    else if (name === 'Backend') addTo('backendUs', event);
    else if (name === 'ExecuteCompiler') addTo('compileUs', event);
  });
  if (!isClang) return undefined;
  if (open.length > 0) throw new InvalidInput('One of its Source events never ends');
  return {
    ...sums,
    compileUs: sums.compileUs || sums.frontendUs + sums.backendUs,
    work: Math.min(sums.work, 2 ** 40),
    beganUs,
    inclusions: nested(inclusions),
    instantiations: nested(instantiations),
    functions,
  };
}

/** Events are written as they end, so of two with the same times the later one is the parent. */
function nested(spans: NestedSpan[]): NestedSpan[] {
  spans.reverse().sort((a, b) => a.start - b.start || b.us - a.us);
  let parent = -1;
  spans.forEach((span, at) => {
    while (parent >= 0 && !isInside(span, spans[parent]!)) parent = spans[parent]!.parent;
    span.parent = parent;
    span.selfUs = span.us;
    if (parent >= 0) spans[parent]!.selfUs = Math.max(0, spans[parent]!.selfUs - span.us);
    parent = at;
  });
  return spans;
}

/** A start and a duration are each cut to whole microseconds, so a child can seem to end one after its parent. */
const isInside = (span: Span, outer: Span): boolean =>
  span.start < outer.start + Math.max(outer.us, 1) && span.start + span.us <= outer.start + outer.us + 1;
