/** Where GitHub and GitLab look for the file. The first that exists counts. */
export const CODEOWNERS_PLACES = ['.github/CODEOWNERS', 'CODEOWNERS', 'docs/CODEOWNERS', '.gitlab/CODEOWNERS'];

interface Rule {
  pattern: RegExp;
  owners: string[];
  isExclusion: boolean;
}

/** The rules of each section. GitHub's files have one. */
export type CodeOwners = Rule[][];

const HEADING = /^\^?\[([^\]]+)\](?:\[\d*\])?(?:\s+(.*))?$/;
const ENTRY = /^((?:\\.|\S)+)(.*)$/;
const OWNER = /^(@@?[\w./-]+|[^@\s]+@[^@\s]+)$/;

/** It is read by GitLab's rules if it has sections or exclusions, or lies in `.gitlab`. Otherwise by GitHub's. */
export function readCodeOwners(text: string, path: string): CodeOwners {
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  const isGitLab = /(^|[\\/])\.gitlab[\\/]/.test(path) || lines.some((line) => HEADING.test(line) || line[0] === '!');
  const sections = new Map<string, Rule[]>();
  let section = { name: '', owners: [] as string[] };
  for (const line of lines) {
    const heading = HEADING.exec(line);
    if (heading) {
      section = { name: heading[1]!.toLowerCase(), owners: ownersIn(heading[2] ?? '') };
      continue;
    }
    const [, written = '', rest = ''] = ENTRY.exec(line) ?? [];
    const [isExclusion, owners] = [written.startsWith('!'), ownersIn(rest)];
    const pattern = expressionOf(written.slice(Number(isExclusion)), isGitLab);
    const rule = { pattern, owners: owners.length > 0 ? owners : section.owners, isExclusion };
    if (!sections.get(section.name)?.push(rule)) sections.set(section.name, [rule]);
  }
  return [...sections.values()];
}

/** In each section the last rule that fits counts. `paths` are the places where one file may be. */
export function ownersOfFile(sections: CodeOwners, paths: readonly string[]): string[] {
  const owners = sections.flatMap((rules) => {
    const fitting = rules.filter(({ pattern }) => paths.some((path) => pattern.test(path)));
    return fitting.some(({ isExclusion }) => isExclusion) ? [] : (fitting.at(-1)?.owners ?? []);
  });
  return [...new Set(owners)];
}

function ownersIn(text: string): string[] {
  return text
    .replace(/(^|\s)#.*/, '')
    .split(/\s+/)
    .filter((word) => OWNER.test(word));
}

/** Not a library's: those for .gitignore let `docs/*` reach into folders, and those for globs give `(a)` and `[id]` a meaning. */
function expressionOf(pattern: string, isGitLab: boolean): RegExp {
  const path = pattern.replace(/^\/|\/$/g, '');
  const isFromRoot = pattern.startsWith('/') || (!isGitLab && path.includes('/'));
  const body = path.replace(/(?<=^|\/)\*\*(?:\/|$)|\*+|\\.|[^\w/]/g, (token) => {
    if (token === '**/') return '(?:.*/)?';
    if (token.startsWith('*')) return '[^/]*';
    return token === '?' ? '[^/]' : token.at(-1)!.replace(/\W/, '\\$&');
  });
  const end = path === '' ? '' : pattern.endsWith('/') ? '/' : pattern.endsWith('/*') ? '$' : '(?:/|$)';
  return new RegExp(`${isFromRoot ? '^' : '(?:^|/)'}${body}${end}`);
}
