import { LIMITS } from '@libs/domain/limits';
import { InvalidInput } from '@libs/support/errors';
import { Findings } from '../findings';
import type { ReportSink } from '../report';
import { describeFailure } from '../text';
import { durationOf, readPoint, storyOf, type TapPoint } from './tap-points';
import { isPartOfDocument, linesOf, MIXED } from './text-lines';

const SIGN = /^(TAP version \d+\s*$|1\.\.\d+[ \t]*(#.*)?$|(not )?ok \d+( |$)|Bail out!)/m;
/** What `bats --timing` adds to each test that ran. */
const BATS_TIME = / in (\d+)ms$/;
/** What Node, tape, Mocha, Test::More and prove say at the end of a run that failed. */
const RED_SUMMARY = /^(# (fail|cancelled) +[1-9]\d*\s*$|# Looks like your test (exited|died)|Result: FAIL)/;

export const looksLikeTap = (head: string): boolean => SIGN.test(head);

export function readTap(bytes: Buffer, sink: ReportSink): void {
  const reader = new TapReader(new Findings(sink));
  for (const line of linesOf(bytes)) reader.take(line);
  reader.finish();
}

/** A document, or the subtests of one test. */
interface Level {
  indent: number;
  points: TapPoint[];
  plan?: number;
  /** Its plan came after its points, and so ended it. */
  isClosed?: boolean;
}

class TapReader {
  private levels: Level[] = [{ indent: 0, points: [] }];
  private latest?: TapPoint;
  private mayOpenYaml = false;
  private yamlIndent?: number;
  private hasVersion = false;
  private hasBailed = false;
  private isRed = false;

  constructor(private readonly found: Findings) {}

  take(line: string): void {
    const text = line.trim();
    const indent = line.length - line.trimStart().length;
    if (this.takeYaml(line, text, indent) || text === '') return;
    this.mayOpenYaml = false;
    if (isPartOfDocument(line)) this.found.doubt(MIXED);
    const plan = /^1\.\.(\d+)\s*(#.*)?$/.exec(text);
    // Indented prose may start with "ok" too.
    const mayBePoint = indent % 4 === 0 || /^(not ok|ok \d)/.test(text);
    if (RED_SUMMARY.test(line)) this.isRed = true;
    // prove follows each file that passed with an "ok" of its own.
    if (text === 'ok' && indent === 0 && this.isComplete) return;
    if (plan) this.takePlan(Number(plan[1]), indent);
    else if (/^Bail out!/i.test(text)) this.bailOut(text);
    else if (/^TAP version \d+$/.test(line.trimEnd())) this.startDocument();
    else if (text === '}' && indent < this.levels.at(-1)!.indent) this.closeBraces(indent);
    else if (!(mayBePoint && this.takePoint(text, indent))) this.takeComment(text);
  }

  finish(): void {
    this.endDocument();
    if (this.isRed) this.found.expectFailureSince();
  }

  private get isComplete(): boolean {
    return this.levels[0]!.plan === this.levels[0]!.points.length;
  }

  private endDocument(): void {
    const orphans = this.closeDeeperThan(0);
    const level = this.levels[0]!;
    const points = [...level.points, ...orphans];
    const isStarted = points.length > 0 || this.hasVersion;
    if (!this.hasBailed && (orphans.length > 0 || (isStarted && level.plan === undefined))) {
      this.found.doubt('It has no plan, or ends inside a subtest, so it may be cut off');
    }
    this.checkPlan(level);
    const isTimed = points.every(({ title, attempt }) => attempt === 'SKIP' || BATS_TIME.test(title));
    for (const point of isTimed ? points : []) {
      point.milliseconds = Number(BATS_TIME.exec(point.title)?.[1]);
      point.title = point.title.replace(BATS_TIME, '');
    }
    this.report(points, []);
    this.levels = [{ indent: 0, points: [] }];
    this.hasVersion = this.hasBailed = false;
  }

  private startDocument(): void {
    this.hasVersion = false;
    // GLib and others may write their plan before the version.
    if (this.levels.some(({ points }) => points.length > 0) || this.levels[0]!.plan === 0) this.endDocument();
    this.hasVersion = true;
  }

  /** A block that is never closed ends with its indentation, so that it hides no test. */
  private takeYaml(line: string, text: string, indent: number): boolean {
    if (this.yamlIndent === undefined) {
      if (this.mayOpenYaml && text === '---' && indent > this.levels.at(-1)!.indent) this.yamlIndent = indent;
      return this.yamlIndent !== undefined;
    }
    const isInside = text === '' || indent >= this.yamlIndent;
    if (!isInside || (text === '...' && indent === this.yamlIndent)) this.yamlIndent = undefined;
    else if (this.latest!.attempt === 'FAIL' || text.startsWith('duration_ms'))
      this.latest!.yaml.push(line.slice(this.yamlIndent));
    return isInside;
  }

  private takePoint(text: string, indent: number): boolean {
    const turn = (this.levels.find((level) => level.indent === indent)?.points.length ?? 0) + 1;
    const point = readPoint(text, turn);
    if (!point) return false;
    point.subtests = this.closeDeeperThan(indent);
    const startsAnew = this.isComplete && /^(not )?ok 1\b/.test(text);
    if (indent === 0 && (this.levels[0]!.isClosed || startsAnew)) this.endDocument();
    this.levelAt(indent).points.push(point);
    this.latest = point;
    this.mayOpenYaml = true;
    return true;
  }

  private takePlan(count: number, indent: number): void {
    if (indent === 0 && this.levels[0]!.plan !== undefined) this.endDocument();
    const level = this.levelAt(indent);
    level.plan = count;
    level.isClosed = level.points.length > 0 && level.points.length >= count;
    this.latest = undefined;
  }

  private takeComment(text: string): void {
    if (text.startsWith('# Subtest')) this.latest = undefined;
    if (this.latest?.attempt === 'FAIL') this.latest.comments.push(text.replace(/^# ?/, ''));
  }

  private bailOut(text: string): void {
    // A subtest's is repeated by each of its parents.
    if (this.hasBailed) return;
    this.hasBailed = true;
    this.found.addError(['(bail out)'], describeFailure(text));
    this.found.doubt('The run was given up', text);
  }

  /** Subtests in braces come after their parent's line. */
  private closeBraces(indent: number): void {
    const parent = this.levels.find((level) => level.indent === indent)?.points.at(-1);
    if (parent) for (const point of this.closeDeeperThan(indent)) parent.subtests.push(point);
  }

  private levelAt(indent: number): Level {
    const known = this.levels.find((level) => level.indent === indent);
    if (known) return known;
    if (indent > 4 * LIMITS.jsonDepth)
      throw new InvalidInput('its subtests are nested deeper than the limit (jsonDepth)');
    const level: Level = { indent, points: [] };
    this.levels = [...this.levels, level].sort((one, other) => one.indent - other.indent);
    return level;
  }

  private closeDeeperThan(indent: number): TapPoint[] {
    const closed = this.levels.filter((level) => level.indent > indent);
    this.levels.length -= closed.length;
    for (const level of closed) this.checkPlan(level);
    return closed.flatMap(({ points }) => points);
  }

  private checkPlan({ plan, points }: Level): void {
    if (plan === undefined || plan === points.length || this.hasBailed) return;
    this.found.doubt(`Its plan is for ${plan} tests, but it has ${points.length}`);
  }

  private report(points: readonly TapPoint[], outer: readonly string[]): void {
    for (const point of points) {
      const path = [...outer, point.title];
      this.report(point.subtests, path);
      const story = point.attempt === 'FAIL' && storyOf(point);
      this.found.add({ path, attempts: [point.attempt], milliseconds: durationOf(point), ...story });
    }
  }
}
