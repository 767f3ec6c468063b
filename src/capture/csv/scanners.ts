/** Numbers straight from bytes. A scanner keeps its result in fields, so that a cell costs no allocation. */
import type { DateOrigin } from '../types.js';
import { SPACE, ZERO } from './cells.js';

const PLUS = 0x2b;
const MINUS = 0x2d;
const LOWER_CASE = 0x20;
const LETTER_E = 0x65;
export const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));

export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

/** Dividing by an exact power of ten gives the nearest double, which multiplying by its inverse does not. */
export function timesTenTo(digits: number, power: number): number {
  return power < 0 ? digits / POWERS_OF_TEN[Math.min(-power, 308)] : digits * POWERS_OF_TEN[Math.min(power, 308)];
}

export class NumberScanner {
  value = Number.NaN;
  /** The power of ten that the last digit stands for. */
  lastPower = 0;
  hasExponent = false;

  /** `point` is the byte that marks the decimals. */
  constructor(protected readonly point: number) {}

  /** Reads the number at `from` and returns where it ends, or -1 if there is none. */
  scan(bytes: Uint8Array, from: number): number {
    let at = from;
    let byte = bytes[at];
    const sign = byte === MINUS ? -1 : 1;
    if (byte === MINUS || byte === PLUS) byte = bytes[++at];
    let first = at;
    let digits = 0;
    let power = 0;
    for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) digits = digits * 10 + (byte - ZERO);
    if (byte === this.point) {
      const pointAt = at;
      first++;
      for (byte = bytes[++at]; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) {
        digits = digits * 10 + (byte - ZERO);
      }
      power = pointAt + 1 - at;
    }
    if (at === first) return -1;
    this.hasExponent = (byte | LOWER_CASE) === LETTER_E;
    if (this.hasExponent) {
      byte = bytes[++at];
      const exponentSign = byte === MINUS ? -1 : 1;
      if (byte === MINUS || byte === PLUS) byte = bytes[++at];
      let exponent = 0;
      for (first = at; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) exponent = exponent * 10 + (byte - ZERO);
      if (at === first || at - first > 3) return -1;
      power += exponentSign < 0 ? 0 - exponent : exponent;
    }
    this.lastPower = power;
    this.value = sign * timesTenTo(digits, power) + 0;
    return at;
  }
}

/** By the prefix's last byte. Micro is u, or the end of either Unicode sign, or the Windows-1252 one. */
const PREFIX_POWERS: Record<number, number> = { 102: -15, 112: -12, 110: -9, 117: -6, 181: -6, 188: -6, 109: -3 };

/** A number that carries its unit, with its decimals perhaps in groups: `4.860 530 ms`. */
export class UnitScanner extends NumberScanner {
  constructor(
    point: number,
    private readonly unit: 's' | 'v',
  ) {
    super(point);
  }

  override scan(bytes: Uint8Array, from: number): number {
    let at = super.scan(bytes, from);
    if (at < 0) return -1;
    let power = this.lastPower;
    let digits = Math.round(timesTenTo(Math.abs(this.value), -power));
    while (power < 0 && bytes[at] === SPACE && isDigit(bytes[at + 1])) {
      for (at++; isDigit(bytes[at]); at++, power--) digits = digits * 10 + (bytes[at] - ZERO);
    }
    if (bytes[at] === SPACE) at++;
    if (bytes[at] === 0xc2 || bytes[at] === 0xce) at++;
    const prefix = PREFIX_POWERS[bytes[at] | LOWER_CASE];
    if (prefix !== undefined) at++;
    if ((bytes[at] | LOWER_CASE) !== this.unit.charCodeAt(0)) return -1;
    this.lastPower = power + (prefix ?? 0);
    this.value = timesTenTo(bytes[from] === MINUS ? 0 - digits : digits, this.lastPower);
    return at + 1;
  }
}

/**
 * Seconds since 1970, counted from the first one read. One double cannot hold them to the nanosecond, so the whole
 * seconds and the fraction are kept apart until the first is taken off.
 */
export class EpochScanner extends NumberScanner {
  protected seconds = 0;

  constructor(
    point: number,
    private readonly dates: DateOrigin,
  ) {
    super(point);
  }

  override scan(bytes: Uint8Array, from: number): number {
    let at = this.scanSeconds(bytes, from);
    if (at < 0) return -1;
    this.value = 0;
    this.lastPower = 0;
    if (bytes[at] === this.point && isDigit(bytes[at + 1])) at = super.scan(bytes, at);
    if (at < 0) return -1;
    at = this.scanZone(bytes, at);
    this.dates.origin ??= { seconds: this.seconds, fraction: this.value };
    const { origin } = this.dates;
    this.value = this.seconds - origin.seconds + (this.value - origin.fraction);
    return at;
  }

  protected scanSeconds(bytes: Uint8Array, from: number): number {
    let at = from;
    for (this.seconds = 0; isDigit(bytes[at]); at++) this.seconds = this.seconds * 10 + (bytes[at] - ZERO);
    return at === from ? -1 : at;
  }

  protected scanZone(_bytes: Uint8Array, at: number): number {
    return at;
  }
}

/** NaN unless both are digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  return isDigit(bytes[at]) && isDigit(bytes[at + 1]) ? (bytes[at] - ZERO) * 10 + bytes[at + 1] - ZERO : Number.NaN;
}

/** ISO 8601: `2030-01-31T23:59:59.123456789+01:00`. */
export class DateScanner extends EpochScanner {
  private date = 0;
  private midnight = 0;

  protected override scanSeconds(bytes: Uint8Array, at: number): number {
    const year = twoDigits(bytes, at) * 100 + twoDigits(bytes, at + 2);
    const month = twoDigits(bytes, at + 5);
    const day = twoDigits(bytes, at + 8);
    const date = (year * 100 + month) * 100 + day;
    if (date !== this.date) this.midnight = Date.UTC(year, month - 1, day) / 1000;
    this.date = date;
    const minutes = twoDigits(bytes, at + 11) * 60 + twoDigits(bytes, at + 14);
    this.seconds = this.midnight + minutes * 60 + twoDigits(bytes, at + 17);
    const isMarked = bytes[at + 4] === MINUS && bytes[at + 7] === MINUS && bytes[at + 10] >= SPACE;
    return isMarked && bytes[at + 13] === 0x3a && bytes[at + 16] === 0x3a && this.seconds >= 0 ? at + 19 : -1;
  }

  protected override scanZone(bytes: Uint8Array, at: number): number {
    if ((bytes[at] | LOWER_CASE) === 0x7a) return at + 1;
    if (bytes[at] !== PLUS && bytes[at] !== MINUS) return at;
    const minutesAt = bytes[at + 3] === 0x3a ? at + 4 : at + 3;
    const ahead = (twoDigits(bytes, at + 1) * 60 + twoDigits(bytes, minutesAt)) * 60;
    if (Number.isNaN(ahead)) return at;
    this.seconds += bytes[at] === PLUS ? -ahead : ahead;
    return minutesAt + 2;
  }
}
