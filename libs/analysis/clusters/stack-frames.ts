export interface Frame {
  /** The file's own name or the class, without folders, which differ between machines. */
  place: string;
  /** Empty if it has no name. */
  name: string;
  isTest: boolean;
}

type Found = { where: string; name?: string };

const JVM_OR_DOTNET = /^\s*at (?:[\w.@-]*\/){0,2}([\w$+`<>.]+)\.([^.(/]+)(?<! )\((?:[^)]*\)(?: in .*| ~?\[.*)?)$/;
const JAVASCRIPT = /^\s*(?:at|❯) (?:async |new )?(?:(\S+) (?:\[as \S+\] )?)?\(?(.+?):\d+:\d+\)?$/;
const PYTHON = /^\s*File "(.+)", line \d+,? in (\S+)/;
const PYTEST = /^(\S+\.py):\d+:(?: in (\S+)| \w*)?$/;
const RUBY = /^\s*(?:# |from )?(\S+\.rb):\d+:in [`'](.+?)'/;
const GO = /^\t(\S+\.go):\d+/;
/** Sanitizers and gdb, Apple's crash logs, and WebKit's own backtraces. */
const NATIVE = /^\s*(?:#\d+ +(?:0x[0-9a-f]+ in )?|\d+ +(?:\S+ +)?0x[0-9a-f]+ +)([A-Za-z_][^\s(]*)(.*)/;
/** Go's and Rust's tests, and gtest, say where before they say what. */
export const LEADING_PLACE =
  /^\s*(?:thread '.*' (?:\(\d+\) )?panicked at )?(\S+\.(?:go|rs|cc|cpp|mm?|swift)):\d+(?::\d+)?(?::|$)/;
const PYTHON_FUNCTION = /^>?\s*(?:async )?def (\w+)/;
const ANY_FRAME = /^\s*(?:at \S.*(?:\)|:\d+)$|❯ |File "|#\d+ |goroutine \d|\.\.\. \d+ more|\d+ +(?:\S+ +)?0x)/;

const LIBRARY_METHOD =
  /^\s*at (?:app\/\/)?(?:javax?|jdk|sun|com\.sun|kotlinx?|scala|junit|org\.(?:junit|testng|hamcrest|assertj|opentest4j|gradle|apache\.(?:tools|maven))|System|Microsoft|NUnit|Xunit)\./;
/** These throw on their caller's behalf. */
const CHECKING_CLASS = /\.(?:Preconditions|Validate|Verify|Assert(?:s|ions)?)$/;
const LIBRARY_FILE =
  /node_modules|(?:site|dist)-packages|[/\\](?:gems|vendor|pkg[/\\]mod)[/\\]|lib[/\\]python\d|^node:|^internal[/\\]|^<|src[/\\](?:runtime|testing|reflect|time|sync)[/\\]|_testmain/;
const CRASH_HANDLER = /^(?:_|abort$|raise$|pthread_|std::|WTFCrash|WTFReport|gsignal)/;
const TEST_CODE = /(?:^|[^a-zA-Z])(?:tests?|spec|conftest)(?![a-z])|(?:Tests?|Spec)(?![a-z])/;

export const isFrame = (line: string): boolean => ANY_FRAME.test(line) || PYTEST.test(line) || RUBY.test(line);

export const nameOfFrame = ({ place, name }: Pick<Frame, 'place' | 'name'>): string =>
  place && name ? `${name} (${place})` : place || name;

/** The frames of the project's own code, innermost first. */
export function ownFramesOf(lines: readonly string[]): Frame[] {
  const innermostFirst: Frame[] = [];
  const innermostLast: Frame[] = [];
  let lastDefined = '';
  lines.forEach((line, at) => {
    if (LIBRARY_METHOD.test(line)) return;
    const method = JVM_OR_DOTNET.exec(line);
    if (method) {
      if (!CHECKING_CLASS.test(method[1]!)) innermostFirst.push(frameOfMethod(method[1]!, method[2]!));
      return;
    }
    const python = PYTHON.exec(line) ?? PYTEST.exec(line);
    const found = python ? { where: python[1]!, name: python[2] ?? lastDefined } : otherFrame(line, lines[at - 1]);
    if (!found) lastDefined = PYTHON_FUNCTION.exec(line)?.[1] ?? lastDefined;
    else if (!LIBRARY_FILE.test(found.where)) (python ? innermostLast : innermostFirst).push(frameOfFile(found));
  });
  const isFaultHandler = innermostLast.length > 0 && lines.some((line) => line.includes('most recent call first'));
  return [...innermostFirst, ...(isFaultHandler ? innermostLast : innermostLast.reverse())];
}

function otherFrame(line: string, before: string = ''): Found | undefined {
  let match: RegExpExecArray | null;
  if ((match = JAVASCRIPT.exec(line))) return { where: match[2]!, name: match[1]?.split('.').at(-1) };
  if ((match = RUBY.exec(line))) return { where: match[1]!, name: match[2] };
  if ((match = GO.exec(line)))
    return { where: match[1]!, name: /\.(\w+)(?:\.func[\d.]+)?\([^()]*\)$/.exec(before)?.[1] };
  if ((match = LEADING_PLACE.exec(line))) return { where: match[1]! };
  if ((match = NATIVE.exec(line)) && !CRASH_HANDLER.test(match[1]!)) return { where: '', name: match[1] };
  return undefined;
}

function frameOfMethod(qualified: string, method: string): Frame {
  // Compilers number lambdas and inner classes anew with each edit.
  const place = qualified.slice(qualified.lastIndexOf('.') + 1).replace(/(?<=.)\$.*/, '');
  return { place, name: method.replace(/^lambda\$|\$\d+$/g, ''), isTest: TEST_CODE.test(place) };
}

function frameOfFile({ where, name = '' }: Found): Frame {
  const place = where.split(/[/\\]/).at(-1)!;
  return { place, name: name.startsWith('<') ? '' : name, isTest: TEST_CODE.test(place) };
}
