import { InvalidInput } from '../errors';
import { compareText } from '../text-order';

export interface SubSuite {
  name: string;
  children?: SubSuite[];
  /** Its parent has no test outside it. */
  same_tests_as_parent?: true;
}

const DEEPEST = 10;
const FILE_NAME = /\.(x?html?|xht|svg|xml|php|pl|py|rb|[cm]?[jt]sx?|wasm|yaml|json|txt|cpp|mm?|h|pdf)([?#].*)?$/;

/** The folders of a name, outermost first. Before its first "/", a name that is no file's is also divided by dots. */
function subSuitesOf(test: string): string[] {
  const firstSlash = test.includes('/') ? test.indexOf('/') : test.length;
  const dotsEnd = FILE_NAME.test(test.slice(0, firstSlash)) ? 0 : firstSlash;
  const prefixes: string[] = [];
  for (let at = 1; at < test.length - 1 && prefixes.length < DEEPEST; at++) {
    if (test[at] === '/' || (test[at] === '.' && at < dotsEnd)) prefixes.push(test.slice(0, at));
  }
  return prefixes;
}

/** What the names in the sub-suite that a query asks for start with. Undefined if it asks for none. */
export function subSuiteStarts(asked: readonly string[] = []): string[] | undefined {
  const [name, another] = new Set(asked.map((text) => text.replace(/\/$/, '')).filter(Boolean));
  if (another !== undefined) throw new InvalidInput('Give one sub_suite at a time');
  return name === undefined ? undefined : name.includes('/') ? [`${name}/`] : [`${name}.`, `${name}/`];
}

export function subSuiteFilter(asked: readonly string[] | undefined): (test: string) => boolean {
  const starts = subSuiteStarts(asked);
  return (test) => starts?.some((start) => test.startsWith(start)) ?? true;
}

interface Node {
  tests: number;
  children: Map<string, Node>;
}

export class SubSuiteTree {
  private readonly root: Node = { tests: 0, children: new Map() };

  get isEmpty(): boolean {
    return this.root.tests === 0;
  }

  add(test: string): void {
    let node = this.root;
    node.tests++;
    for (const name of subSuitesOf(test)) {
      if (!node.children.has(name)) node.children.set(name, { tests: 0, children: new Map() });
      node = node.children.get(name)!;
      node.tests++;
    }
  }

  list(parent: Node = this.root): SubSuite[] {
    return [...parent.children]
      .sort(([a], [b]) => compareText(a, b))
      .map(([name, node]) => ({
        name,
        ...(node.children.size > 0 && { children: this.list(node) }),
        ...(node.tests === parent.tests && { same_tests_as_parent: true as const }),
      }));
  }
}
