/** sigrok's CSV keeps its channel names in a comment, and its time column cannot be taken as it stands. */
import type { OpenOptions } from '../types.js';
import { firstValues, setting } from './generic.js';
import type { Head } from './head.js';
import { type Table, timePower } from './table.js';

/** What sigrok-cli prints into the same stream as the table. */
export const SIGROK_NOISE = /^([^,]+: -?\d|FRAME-(BEGIN|END)|META )/;

/** sigrok counts in the largest of s, ms, us, ns and ps in which a period is at least 1. */
function periodInItsUnit(hertz: number): number {
  let unitsPerSecond = 1;
  while (unitsPerSecond < hertz) unitsPerSecond *= 1000;
  return unitsPerSecond / hertz;
}

/** Version 0.5.2 starts at one period and adds a truncated one for each row. Later ones truncate each time from 0. */
function mendTime(table: Table, head: Head, options: OpenOptions): void {
  const [first] = firstValues(head, 0);
  const power = timePower(table.columns[0].name);
  const given = typeof options.sampleRateHz === 'number' ? options.sampleRateHz : undefined;
  const hertz = table.intervalSeconds ? Math.round(1 / table.intervalSeconds) : given;
  const period = hertz === undefined ? undefined : periodInItsUnit(hertz);
  const why = 'sigrok cuts its times to whole units, and the Samplerate line that mends them is missing';
  if (first > 0) {
    // With its first rows deleted, a file starts at some later multiple of the period.
    const step = period !== undefined && first % Math.floor(period) === 0 ? Math.floor(period) : first;
    table.time = { kind: 'count', column: 0, scale: 1 / step, offset: -1, why };
    if (hertz !== undefined || power === undefined || 1000 % first !== 0) return;
    table.intervalSeconds = first / 10 ** -power;
    table.warnings.push(
      `It has no Samplerate line. If the period is not ${first} ${table.columns[0].name}, give --sample-rate.`,
    );
  } else if (table.intervalSeconds === undefined && power !== undefined) {
    table.time = { kind: 'stamps', column: 0, power };
  } else {
    table.time = { kind: 'count', column: 0, scale: 1 / (period ?? 1), offset: 0.499 / (period ?? 2), why };
  }
}

export function mendSigrok(table: Table, head: Head, options: OpenOptions): void {
  const { columns } = table;
  const names = setting(head, String.raw`Channels \(\d+/\d+\)`)?.split(/, ?/) ?? [];
  if (/^trigger$/i.test(columns.at(-1)?.name ?? '') && columns.length > names.length)
    columns[columns.length - 1].isIgnored = true;
  const hasTime = table.time.column === 0 && columns.length > names.length;
  if (!hasTime) table.time = { kind: 'count', why: 'it has neither a time column nor a Samplerate line' };
  else if (/now_/i.test(columns[0].name)) table.time = { kind: 'count', why: 'its times are those of the export' };
  else mendTime(table, head, options);
  columns[0].isIgnored = hasTime;
  for (const [index, column] of columns.filter(({ isIgnored }) => !isIgnored).entries()) {
    const isUnit = /^(m?[VA]|Hz|Ω)( |$)/.test(column.name) && column.name !== names[index];
    if (isUnit) column.unit = column.name;
    column.name = names[index] ?? (isUnit || /^logic$/i.test(column.name) ? `${index}` : column.name);
  }
  if (/libsigrok 0\.5/i.test(head.text) && /\blogic,.*V DC/i.test(head.text)) {
    table.warnings.push('libsigrok 0.5 can garble analog columns that stand beside logic ones. An .sr file is safer.');
  }
}

/** With `header=false:label=channel`, only a first time of one truncated period tells sigrok's file from sample numbers. */
export function mendBareSigrok(table: Table, head: Head, options: OpenOptions): void {
  const hertz = options.sampleRateHz;
  const times = firstValues(head, 0);
  if (typeof hertz !== 'number' || table.time.kind !== 'count') return;
  const step = Math.floor(periodInItsUnit(hertz));
  if (times[0] === step && times.every((time) => time % step === 0)) mendTime(table, head, options);
}
