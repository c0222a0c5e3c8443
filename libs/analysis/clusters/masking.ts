/** Stands for whatever may differ between two failures with one cause. */
const MASK = '…';

const UUID = /\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b/gi;
const URL_TAIL = /(:\/\/[^\s/]{1,100}\/)[^\s'"),]*/g;
const PATH = /(?<![\w/\\:.~])(?:[A-Za-z]:|~|\.{1,2}|[\w.-]{1,60})?(?:[/\\]{1,2}[\w.@~+%=[\]-]+)+[/\\]?/g;
const DATE_WORD =
  /\b(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?(?:\d\d? )?(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) +(?=\d)/g;
const TIME = /\b\d{4}-\d\d-\d\d[T ]\d\d:[\d:.,]*\d(?:Z|[+-]\d\d:?\d\d)?/g;
const DURATION = /\b\d[\d.hm]*\s?(?:[nµum]?s|secs?|(?:milli)?seconds?|min(?:ute)?s?)\b/g;
const ID = /\b0x[0-9a-f]+\b|\b[0-9a-f]{7,}\b|(?<=\w@)[0-9a-f]+\b|\btmp\w{6,}|\b[a-z]*\d+[a-z]\w*/gi;
const SERIAL_NUMBER = /\b\d+(?:[-.:]\d+){2,}|(?<=:|\b(?:line|pid|port|process|thread|worker)\W)\d+|\d{4,}/gi;
/** A status is no accident: a 404 and a 503 have different causes. */
const NUMBER =
  /\b((?:status|code|errno|signal|http|error|returned)\W{0,3}\d{1,3}\b(?![.:]\d)|[45]\d\d (?=[A-Z]))|-?\d+/gi;
const MASKS_IN_A_ROW = /…(?:[-.,:+T]?…)+Z?/g;

/** Without paths, ids, addresses, times and durations. Plain numbers stay. */
export function withoutAccidents(text: string): string {
  return text
    .replace(UUID, MASK)
    .replace(URL_TAIL, `$1${MASK}`)
    .replace(PATH, (path) => (/^\w+\/\w+$/.test(path) ? path : MASK))
    .replace(TIME, MASK)
    .replace(DATE_WORD, '')
    .replace(DURATION, MASK)
    .replace(ID, MASK)
    .replace(SERIAL_NUMBER, MASK)
    .replace(MASKS_IN_A_ROW, MASK);
}

/** Without any number either, other than a status. */
export function masked(text: string): string {
  return withoutAccidents(text)
    .replace(NUMBER, (_, status?: string) => status ?? MASK)
    .replace(MASKS_IN_A_ROW, MASK);
}

/** Without what is quoted or bracketed, which is where assertions put the values that they compared. */
export function withoutValues(text: string): string {
  return text.replace(/<.*>|"[^"]*"|'[^']*'|\[.*\]|\{.*\}|\(.*\)|[<[{("].*/g, ' ');
}

export const wordsOf = (text: string): string[] => text.match(/\p{L}[\p{L}_]*/gu) ?? [];
