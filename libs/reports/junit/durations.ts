import { toMilliseconds } from '../report';

export interface Duration {
  milliseconds?: number;
  /** The text could also be read with its comma as a thousands separator. */
  isAmbiguous?: boolean;
}

/** Reads seconds as any locale writes them. A lone comma is a decimal one: tools rarely write whole seconds. */
export function readSeconds(written: string): Duration {
  if (/^\d{1,9}(\.\d+)?$/.test(written)) return { milliseconds: toMilliseconds(Number(written)) };
  const text = written.replace(/[\s'’]|s$/g, '');
  const decimalMark = text.lastIndexOf(',') > text.lastIndexOf('.') ? ',' : '.';
  const isGrouping = text.indexOf(decimalMark) !== text.lastIndexOf(decimalMark);
  const plain = isGrouping
    ? text.replaceAll(decimalMark, '')
    : text.replaceAll(decimalMark === ',' ? '.' : ',', '').replace(',', '.');
  const isNumber = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain.slice(0, 100));
  const isWellGrouped = !isGrouping || /^\d{1,3}([.,]\d{3})+$/.test(text);
  const milliseconds = toMilliseconds(Number(plain));
  if (!isNumber || !isWellGrouped || !Number.isFinite(milliseconds)) return {};
  return { milliseconds, isAmbiguous: /^[1-9]\d{0,2},\d{3}$/.test(text) };
}
