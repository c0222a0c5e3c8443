import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { ROOT } from '../support/requirements';

const paths = globSync(['{apps,libs,test,scripts,docs,.ci}/**', '*'], {
  cwd: ROOT,
  dot: true,
  onlyFiles: false,
  expandDirectories: false,
}).map((path) => `/${path.replace(/\/$/, '')}`);

const FROM_ROOT = /^(apps|libs|test|scripts|docs|\.ci)\/[\w./-]+$/;
/** A source file may be named by the end of its path. */
const SOURCE_FILE = /^[\w./-]+\.(tsx?|cjs)$/;

const isMissing = (word: string) =>
  FROM_ROOT.test(word)
    ? !paths.includes(`/${word.replace(/\/$/, '')}`)
    : SOURCE_FILE.test(word) && !paths.some((path) => path.endsWith(`/${word}`));

it.each(globSync(['*.md', 'docs/*.md'], { cwd: ROOT }))('%s names only source paths that exist', (page) => {
  // Blocks of code hold examples, whose files are made up.
  const prose = readFileSync(join(ROOT, page), 'utf8').replace(/```[^]*?```/g, '');
  const words = [...prose.matchAll(/`([^`]+)`/g)].flatMap(([, code]) => code!.split(/\s+/));
  expect(words.filter(isMissing)).toEqual([]);
});
