import { type Entry, identityOf } from '../report';
import { joinName, portablePath } from '../test-names';
import {
  isCaseWithoutRepeats,
  isPytest,
  NO_CLASS,
  stableClassName,
  stableSuiteName,
  writesNoRepeats,
} from './dialects';
import type { Attributes } from './xml-stream';

/** Names that a tool gives whatever it runs. */
const PLACEHOLDERS = new Set(['pytest', 'Mocha Tests', 'Root Suite', '(empty)', 'undefined']);

const FILE = /^[^:]*(:[\\/][^:]*)?\.[a-z]{1,7}$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const ABSOLUTE = /^(\/|[a-z]:\\|file:\/)/i;
const BROWSER = /^(chromium|firefox|webkit)$/i;

/** What the enclosing elements say of the tests in them. */
export interface Scope {
  identity: string;
  shownNames: string[];
  hosts: string;
  /** Playwright's root has both of these, though they are empty unless set. */
  hasPlaywrightRoot: boolean;
  isPytest: boolean;
  isNeverRepeated: boolean;
  /** These are the innermost suite's, the name as it was written. */
  suite: string;
  file?: string;
  startedMs?: number;
}

export function rootScope(attributes: Attributes): Scope {
  return {
    identity: '',
    shownNames: [],
    hosts: '',
    hasPlaywrightRoot: 'id' in attributes && 'name' in attributes,
    isPytest: isPytest(attributes),
    isNeverRepeated: writesNoRepeats(attributes),
    suite: '',
  };
}

export function suiteScope(outer: Scope, attributes: Attributes): Scope {
  const { name: written = '', hostname = '', file, timestamp } = attributes;
  const name = stableSuiteName(written);
  // Playwright puts its project, usually a browser, where other tools put the machine.
  const isProject = hostname !== '' && (BROWSER.test(hostname) || (outer.hasPlaywrightRoot && SCRIPT.test(name)));
  return {
    ...outer,
    identity: outer.identity + identityOf(name, isProject && hostname),
    shownNames: [...outer.shownNames, ...(isProject ? [hostname] : []), shown(name)],
    hosts: isProject || hostname === '' ? outer.hosts : `${outer.hosts} ${hostname}`,
    isPytest: outer.isPytest || isPytest(attributes),
    isNeverRepeated: outer.isNeverRepeated || isProject || writesNoRepeats(attributes),
    suite: written,
    file: file ?? outer.file,
    startedMs: readTime(timestamp) ?? outer.startedMs,
  };
}

/** A time without a zone is taken as UTC, so that every machine reads it alike. */
function readTime(text = ''): number | undefined {
  return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) || undefined;
}

export function nameCase(scope: Scope, attributes: Attributes): Entry {
  const { classname: written = '', name = '', file } = attributes;
  const classname = stableClassName(written, scope.suite);
  const isNode = classname === NO_CLASS;
  const hasClass = classname !== '' && !isNode;
  const owner = hasClass ? [...scope.shownNames, shown(classname)] : [file && portablePath(file), ...scope.shownNames];
  // Node names a file that fails to load by its absolute path.
  const isPath = isNode && ABSOLUTE.test(name) && SCRIPT.test(name);
  return {
    // The parser's strings are slices of its input, and joining them this way copies nothing. XML has no NUL in a name.
    identity: `${scope.identity}\0${classname}\0${name}\0`,
    name: joinName([...owner, isPath ? portablePath(name) : name]),
    file: file ?? (isPath ? name : scope.file),
    host: scope.hosts,
    attempts: [],
    isNeverRepeated: isNode || scope.isNeverRepeated || isCaseWithoutRepeats(attributes),
    startedMs: scope.startedMs,
  };
}

function shown(name: string): string {
  if (PLACEHOLDERS.has(name)) return '';
  return FILE.test(name) ? portablePath(name) : name;
}
