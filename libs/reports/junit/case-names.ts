import { type Entry, identityOf } from '../report';
import { joinName, portablePath } from '../test-names';
import type { Attributes } from './xml-stream';

/** Names that a tool gives whatever it runs. */
const PLACEHOLDERS = new Set(['pytest', 'Mocha Tests', 'Root Suite', '(empty)', 'undefined']);
/** Node's runner gives every test this class. */
const NO_CLASS = 'test';

const FILE = /^[^:]*(:[\\/][^:]*)?\.[a-z]{1,7}$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const BROWSER = /^(chromium|firefox|webkit)$/i;

/** What the enclosing elements say of the tests in them. */
export interface Scope {
  identity: string;
  shownNames: string[];
  hosts: string;
  /** Playwright's root has both of these, though they are empty unless set. */
  hasPlaywrightRoot: boolean;
}

export function rootScope(attributes: Attributes): Scope {
  return { identity: '', shownNames: [], hosts: '', hasPlaywrightRoot: 'id' in attributes && 'name' in attributes };
}

export function suiteScope(outer: Scope, { name = '', hostname = '' }: Attributes): Scope {
  // Playwright puts its project, usually a browser, where other tools put the machine.
  const isProject = hostname !== '' && (BROWSER.test(hostname) || (outer.hasPlaywrightRoot && SCRIPT.test(name)));
  return {
    ...outer,
    identity: outer.identity + identityOf(name, isProject && hostname),
    shownNames: [...outer.shownNames, ...(isProject ? [hostname] : []), shown(name)],
    hosts: isProject || hostname === '' ? outer.hosts : `${outer.hosts} ${hostname}`,
  };
}

export function nameCase(scope: Scope, { classname = '', name = '', file }: Attributes): Entry {
  const hasClass = classname !== '' && classname !== NO_CLASS;
  const owner = hasClass ? [...scope.shownNames, shown(classname)] : [file && portablePath(file), ...scope.shownNames];
  // The parser's strings are slices of its input, and joining them this way copies nothing. XML has no NUL in a name.
  const identity = `${scope.identity}\0${classname}\0${name}\0`;
  return { identity, name: joinName([...owner, name]), file, host: scope.hosts, attempts: [] };
}

function shown(name: string): string {
  if (PLACEHOLDERS.has(name)) return '';
  return FILE.test(name) ? portablePath(name) : name;
}
