const SOURCE_FILE =
  /^.*?\.([cm]?[jt]sx?|py|rb|php|go|rs|java|kt|scala|groovy|cs|swift|dart|exs|c|cc|cpp|mm?|sh|t|x?html?|svg|feature|robot)(?=$|[/:?# ])/;
const DOTTED_NAME = /^[A-Za-z_]\w*(\.[A-Za-z_][\w$]*)+$/;
const GO_PACKAGE =
  /^[\w.-]+\.(?:com|org|net|io|dev)\/[^/]+\/[^/]+\/(?:v\d+\/)?((?:[^/]+\/)*?)(?:Test|Example|Fuzz|Benchmark)/;
const JVM_LANGUAGES = { java: 'java', kotlin: 'kt', scala: 'scala', groovy: 'groovy' };

/** A repository's files, to find one by the end of its path. */
export class FileIndex {
  private readonly byName = new Map<string, string[]>();

  constructor(paths: Iterable<string>) {
    for (const path of paths) if (!this.byName.get(nameOf(path))?.push(path)) this.byName.set(nameOf(path), [path]);
  }

  /** The file with just that path, or else the only one that ends so. */
  find(end: string): string | undefined {
    const found = this.byName.get(nameOf(end))?.filter((path) => `/${path}`.endsWith(`/${end}`)) ?? [];
    return found.includes(end) ? end : found.length === 1 ? found[0] : undefined;
  }
}

const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Where in its repository a test may be. `file` is what its report gave: a path, only a file's name, or a Java module. */
export function pathsOfTest(test: string, file?: string, index?: FileIndex): string[] {
  if (file?.includes('/')) return [index?.find(file) ?? file];
  const [fileName, module] = file?.includes('.') ? [file] : [undefined, file];
  const guesses = [...pathsInName(test, module), ...(fileName ? [fileName] : [])];
  const known = guesses.map((guess) => index?.find(guess)).find(Boolean);
  return known ? [known] : [...guesses, test];
}

/** The likeliest first. */
function pathsInName(test: string, module?: string): string[] {
  const goFolder = GO_PACKAGE.exec(test)?.[1];
  // The name does not tell which of the package's files it is in.
  if (goFolder !== undefined) return [`${goFolder}_test.go`];
  const dotted = test.split(/\/|::/).find((part) => DOTTED_NAME.test(part));
  const written = SOURCE_FILE.exec(test)?.[0];
  // After a class, a file's name is only a word in the test's title.
  if (written && !(dotted && written.includes(`${dotted}/`) && /\.([A-Z]|test_)/.test(dotted))) return [written];
  if (!dotted) return [];

  const parts = dotted.replace(/\$.*/, '').split('.');
  const classAt = parts.findIndex((part) => /^[A-Z]/.test(part));
  const pythonModule = classAt === 0 ? [] : [`${parts.slice(0, classAt < 0 ? undefined : classAt).join('/')}.py`];
  if (classAt < 0 || /^test_|_tests?$|^tests$/.test(parts[classAt - 1] ?? '')) return pythonModule;
  const path = parts.slice(0, classAt + 1).join('/');
  const jvm = Object.entries(JVM_LANGUAGES).map(
    ([folder, extension]) => `${module ? `${module}/` : ''}src/test/${folder}/${path}.${extension}`,
  );
  return [...jvm, `${path}.java`, ...pythonModule];
}
