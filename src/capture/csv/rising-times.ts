import { isDigit, NumberScanner, timesTenTo } from './scanners.js';

const FOUR_ZEROS = 0x30303030;
const MOST_LEADING_BYTES = 16;

/**
 * Reads the times of rows in quick succession, which differ only in their last four digits. The bytes before those are
 * compared with the previous time's, eight at once as a double, and the four digits are read as one word.
 * It reads a few bytes to either side of a line, for which `wholeLines` leaves room.
 */
export class RisingTimes {
  value = Number.NaN;
  private leadingBytes = 0;
  private firstEightAt = 0;
  private follower = 0;
  /** NaN equals nothing, so the next time is scanned in full. */
  private firstEight = Number.NaN;
  private lastEight = Number.NaN;
  /** The previous time in units of its last digit, without its last four digits. */
  private base = Number.NaN;
  private divisor = Number.NaN;
  private readonly isPlain: boolean;

  constructor(private readonly scanner: NumberScanner) {
    this.isPlain = scanner.constructor === NumberScanner;
  }

  /** Returns where the time at `at` ends, or -1. */
  scan(bytes: Uint8Array, view: DataView, at: number): number {
    const digitsAt = at + this.leadingBytes;
    const digits = view.getInt32(digitsAt, true) ^ FOUR_ZEROS;
    if (
      view.getFloat64(digitsAt - 8, true) !== this.lastEight ||
      view.getFloat64(at + this.firstEightAt, true) !== this.firstEight ||
      ((digits | (digits + 0x06060606)) & 0xf0f0f0f0) !== 0 ||
      bytes[digitsAt + 4] !== this.follower
    ) {
      return this.scanInFull(bytes, view, at);
    }
    const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
    this.value = (this.base + ((pairs & 0xff) * 100 + (pairs >>> 16))) / this.divisor;
    return digitsAt + 4;
  }

  private scanInFull(bytes: Uint8Array, view: DataView, at: number): number {
    const { scanner } = this;
    const end = scanner.scan(bytes, at);
    this.value = scanner.value;
    this.lastEight = Number.NaN;
    const leadingBytes = end - 4 - at;
    const endsInFourDigits = scanner.lastPower <= -4 || scanner.lastPower === 0;
    if (
      !this.isPlain ||
      scanner.hasExponent ||
      !endsInFourDigits ||
      leadingBytes < 1 ||
      leadingBytes > MOST_LEADING_BYTES
    )
      return end;
    const power = timesTenTo(1, -scanner.lastPower);
    const units = Math.round(Math.abs(scanner.value) * power);
    if (units > 1e15 || !isDigit(bytes[end - 1])) return end;
    this.leadingBytes = leadingBytes;
    this.follower = bytes[end];
    this.firstEightAt = Math.min(0, leadingBytes - 8);
    this.firstEight = view.getFloat64(at + this.firstEightAt, true);
    this.lastEight = view.getFloat64(end - 12, true);
    this.base = units - (units % 10_000);
    this.divisor = bytes[at] === 0x2d ? -power : power;
    return end;
  }
}
