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
  const { column = 0 } = table.time;
  const { name } = table.columns[column];
  const [first] = firstValues(head, column);
  const power = timePower(name);
  const given = typeof options.sampleRateHz === 'number' ? options.sampleRateHz : undefined;
  const hertz = table.intervalSeconds ? Math.round(1 / table.intervalSeconds) : given;
  const period = hertz === undefined ? undefined : periodInItsUnit(hertz);
  const why = 'sigrok cuts its times to whole units, and the Samplerate line that mends them is missing';
  if (first > 0) {
    // With its first rows deleted, a file starts at some later multiple of the period.
    const step = period !== undefined && first % Math.floor(period) === 0 ? Math.floor(period) : first;
    table.time = { kind: 'count', column, scale: 1 / step, offset: -1, why };
    if (hertz !== undefined || power === undefined || 1000 % first !== 0) return;
    table.intervalSeconds = first / 10 ** -power;
    table.warnings.push(`It has no Samplerate line. If the period is not ${first} ${name}, give --sample-rate.`);
  } else if (table.intervalSeconds === undefined && power !== undefined) {
    table.time = { kind: 'stamps', column, power };
  } else {
    table.time = { kind: 'count', column, scale: 1 / (period ?? 1), offset: 0.499 / (period ?? 2), why };
  }
}

export function mendSigrok(table: Table, head: Head, options: OpenOptions): void {
  const { columns, time } = table;
  const names = setting(head, String.raw`Channels \(\d+/\d+\)`)?.split(/, ?/) ?? [];
  const last = columns[columns.length - 1];
  last.isIgnored = /^trigger$/i.test(last.name) && !names.includes(last.name);
  const timeName = columns[time.column ?? -1]?.name ?? '';
  const hasTime =
    /^time|seconds$|^samples$/i.test(timeName) || (timeName === 'column 1' && columns.length > names.length);
  if (!hasTime) table.time = { kind: 'count', why: 'it has neither a time column nor a Samplerate line' };
  else if (/now_/i.test(timeName)) table.time = { kind: 'count', why: 'its times are those of the export' };
  else mendTime(table, head, options);
  if (time.column !== undefined) columns[time.column].isIgnored = hasTime;
  const channels = columns.filter(({ isIgnored }) => !isIgnored);
  for (const [index, column] of channels.entries()) {
    const isUnit = /^(m?[VA]|Hz|Ω)( |$)/i.test(column.name) && !names.includes(column.name);
    if (isUnit) column.unit = column.name;
    if (!isUnit && !/^(logic|column \d+)$/i.test(column.name)) continue;
    column.name = names.length === channels.length ? names[index] : `${index}`;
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
