import type { CompiledFile } from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';
import { type IncludeData, IncludeTotals } from './include-totals';
import type { Trace } from './read-trace';
import { type TemplateData, TemplateTotals } from './template-totals';
import { ownCopy } from './trace-events';

/** More than are listed, since several mangled names can turn out to be one. */
const FUNCTIONS_KEPT = 400;

export interface ReadFile extends Omit<CompiledFile, 'path'> {
  number: number;
  shortestUs: number;
  beganUs?: number;
}

export interface MangledFunction {
  name: string;
  file: number;
  us: number;
}

/** Plain, so that one thread can hand it to another. */
export interface TraceData {
  files: ReadFile[];
  includes: IncludeData;
  templates: TemplateData;
  functions: MangledFunction[];
}

/** Adds traces up, so that none need be kept. */
export class TraceTotals {
  private readonly files: ReadFile[] = [];
  private readonly includes = new IncludeTotals();
  private readonly templates = new TemplateTotals();
  private functions: MangledFunction[] = [];
  private leastKeptUs = 0;

  add(file: number, trace: Trace): void {
    this.files.push({
      number: file,
      us: trace.compileUs,
      frontend_us: trace.frontendUs,
      backend_us: trace.backendUs,
      headers_us: sumOf(trace.inclusions, ({ parent, us }) => (parent < 0 ? us : 0)),
      work: trace.work,
      shortestUs: trace.shortestUs,
      beganUs: trace.beganUs,
    });
    this.includes.add(file, trace.inclusions);
    this.templates.add(trace.instantiations);
    const times = new Map<string, number>();
    for (const { name, us } of trace.functions) times.set(name, (times.get(name) ?? 0) + us);
    for (const [name, us] of times) if (us >= this.leastKeptUs) this.functions.push({ name: ownCopy(name), file, us });
    if (this.functions.length > 4 * FUNCTIONS_KEPT) this.keepSlowestFunctions();
  }

  merge({ files, includes, templates, functions }: TraceData): void {
    for (const file of files) this.files.push(file);
    this.includes.merge(includes);
    this.templates.merge(templates);
    this.functions.push(...functions);
  }

  data(): TraceData {
    this.keepSlowestFunctions();
    const { files, functions } = this;
    return { files, includes: this.includes.data(), templates: this.templates.data(), functions };
  }

  private keepSlowestFunctions(): void {
    this.functions = this.functions.sort((a, b) => b.us - a.us || a.file - b.file).slice(0, FUNCTIONS_KEPT);
    this.leastKeptUs = this.functions[FUNCTIONS_KEPT - 1]?.us ?? 0;
  }
}
