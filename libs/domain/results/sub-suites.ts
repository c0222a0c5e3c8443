import { InvalidInput } from '@libs/support/errors';
import { compareText } from '@libs/support/text-order';

export interface SubSuite {
  name: string;
  children?: SubSuite[];
  /** Its parent has no test outside it. */
  same_tests_as_parent?: true;
}

const DEEPEST = 10;
const FILE_NAME = /\.(x?html?|xht|svg|xml|php|pl|py|rb|[cm]?[jt]sx?|wasm|yaml|json|txt|cpp|mm?|h|pdf)(#.*)?$/;

/** WebKit's suites whose names are `Binary:Class.Test` or `module.Class.test`. */
const DOTTED_SUITES = ['api-tests', 'webkitpy-tests'];

/** The folders of a name, outermost first. */
function subSuitesOf(suite: string, test: string): string[] {
  const ends = DOTTED_SUITES.includes(suite) ? cutsOutsideParentheses(test, './', test.indexOf(':')) : cutsOfPath(test);
  return ends.map((end) => test.slice(0, end));
}

/** A query or a list of parameters holds no folders. Before its first "/", a name that is no file's is also divided by dots. */
function cutsOfPath(test: string): number[] {
  const path = test.split(/[?[]/, 1)[0]!;
  const top = path.split('/', 1)[0]!;
  const slashes = [...path.matchAll(/(?<=.)\//gs)].map(({ index }) => index);
  return [...(FILE_NAME.test(top) ? [] : cutsOutsideParentheses(top, '.')), ...slashes];
}

function cutsOutsideParentheses(name: string, separators: string, alsoAt?: number): number[] {
  const cuts: number[] = [];
  for (let at = 0, depth = 0; at < name.length - 1; at++) {
    const character = name[at]!;
    if (character === '(') depth++;
    else if (character === ')') depth = Math.max(0, depth - 1);
    const isCut = depth === 0 && (separators.includes(character) || at === alsoAt);
    if (isCut && at > 0 && !'./:'.includes(name[at - 1]!)) cuts.push(at);
  }
  return cuts;
}

/** The sub-suite that a query asks for, if any. */
export function askedSubSuite(asked: readonly string[] = []): string | undefined {
  const [name, another] = new Set(asked.map((text) => text.replace(/\/$/, '')).filter(Boolean));
  if (another !== undefined) throw new InvalidInput('Give one sub_suite at a time');
  return name;
}

export function subSuiteFilter(suite: string, name: string | undefined): (test: string) => boolean {
  return (test) => name === undefined || (test.startsWith(name) && subSuitesOf(suite, test).includes(name));
}

interface Node {
  tests: number;
  children: Map<string, Node>;
}

export class SubSuiteTree {
  private readonly root: Node = { tests: 0, children: new Map() };

  constructor(private readonly suite: string) {}

  get isEmpty(): boolean {
    return this.root.tests === 0;
  }

  add(test: string): void {
    let node = this.root;
    node.tests++;
    for (const name of subSuitesOf(this.suite, test).slice(0, DEEPEST)) {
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
