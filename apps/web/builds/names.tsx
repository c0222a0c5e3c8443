import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { baseName } from '@libs/domain/build-times/build-profile';

const SHOWN_CHARACTERS = 140;
const FOLDER_CHARACTERS = 36;

export const shortened = (text: string): string =>
  text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS).toWellFormed()}…` : text;

/** A template's or a function's, which can fill a screen. */
export function LongName({ name }: { name: string }): VNode {
  const [opened, setOpened] = useState<string>();
  const isOpen = opened === name;
  return (
    <>
      <span class="code test">{isOpen ? name : shortened(name)}</span>{' '}
      {name.length > SHOWN_CHARACTERS && (
        <button class="link" aria-expanded={isOpen} onClick={() => setOpened(isOpen ? undefined : name)}>
          {isOpen ? 'Less' : 'More'}
        </button>
      )}
    </>
  );
}

/** Its last folders, which tell the most. */
function endOf(folder: string): string {
  if (folder.length <= FOLDER_CHARACTERS) return folder;
  const end = folder.slice(-FOLDER_CHARACTERS).toWellFormed();
  return `…${end.slice(Math.max(0, end.indexOf('/')))}`;
}

/** The file's name first, since its folders are long and much alike. */
export function PathName({ path, link }: { path: string; link?: string }): VNode {
  const name = baseName(path);
  const folder = path.slice(0, -name.length - 1);
  return (
    <span title={path}>
      {link ? (
        <a class="test file" href={link}>
          {shortened(name)}
        </a>
      ) : (
        <span class="test file">{shortened(name)}</span>
      )}{' '}
      {folder && <span class="test quiet">in {endOf(folder)}</span>}
    </span>
  );
}
