import { OFF_SCALE_VOLTS } from './any-row.js';
import { afterLineEnd, CR, LF, QUOTE, SPACE, ZERO } from './cells.js';
import type { Plan } from './plan.js';
import type { RowSink } from './row-sink.js';
import { NumberScanner, timesTenTo } from './scanners.js';
import { masksByColumn, type Wiring } from './wiring.js';

const SKIP = 0;
const NUMBER = 1;
const LEVEL = 2;
/** A time that is a date or carries a unit. */
const OTHER_TIME = 3;
const HASH = 0x23;
const SEMICOLON = 0x3b;

/**
 * The fast reader for a scope's rows. It goes over each byte once, parsing cells where they lie instead of splitting
 * the line first. Times and volts go through one call of one scanner, which the compiler then inlines.
 */
export class NumberRows {
  private readonly actions: Uint8Array;
  private readonly numbers: Float64Array;
  private readonly masks: { pins: Int32Array; bus: Int32Array };
  private readonly analogColumns: Int32Array;
  private readonly voltPowers: Int32Array;
  private readonly scanner: NumberScanner;

  constructor(
    private readonly plan: Plan,
    wiring: Wiring,
    private readonly sink: RowSink,
  ) {
    const { columns, time } = plan.table;
    this.actions = new Uint8Array(columns.length).fill(SKIP);
    this.numbers = new Float64Array(columns.length);
    this.masks = masksByColumn(wiring, columns.length);
    this.analogColumns = Int32Array.from(wiring.analog, ({ column }) => column);
    this.voltPowers = Int32Array.from(wiring.analog, ({ voltPower }) => voltPower);
    this.scanner = new NumberScanner(plan.head.point);
    for (const { field } of wiring.logic) this.actions[field.column] = LEVEL;
    for (const column of this.analogColumns) this.actions[column] = NUMBER;
    if (time.column !== undefined)
      this.actions[time.column] = plan.timeScanner.constructor === NumberScanner ? NUMBER : OTHER_TIME;
  }

  /** Reads rows up to `end` or the first that it cannot take, and returns where that is. */
  read(bytes: Uint8Array, start: number, end: number): number {
    const { actions, numbers, masks, analogColumns, voltPowers, scanner, sink } = this;
    const { delimiter } = this.plan.head;
    const timeColumn = this.plan.table.time.column ?? -1;
    let row = start;
    while (row < end) {
      let at = row;
      let pins = 0;
      let bus = 0;
      for (let column = 0; column < actions.length; column++) {
        if (column > 0 && bytes[at++] !== delimiter) return row;
        let byte = bytes[at];
        while (byte === SPACE) byte = bytes[++at];
        const action = actions[column];
        if (action === NUMBER) {
          at = scanner.scan(bytes, at);
          if (at < 0 || !(Math.abs(scanner.value) < OFF_SCALE_VOLTS)) return row;
          numbers[column] = scanner.value;
        } else if (action === LEVEL) {
          if ((byte | 1) !== ZERO + 1) return row;
          pins |= masks.pins[column] & -(byte & 1);
          bus |= masks.bus[column] & -(byte & 1);
          at++;
        } else if (action === OTHER_TIME) {
          at = this.plan.timeScanner.scan(bytes, at);
          if (at < 0) return row;
          numbers[column] = this.plan.timeScanner.value;
        } else {
          if (byte === QUOTE || (column === 0 && (byte === HASH || byte === SEMICOLON || byte < SPACE))) return row;
          while (byte !== delimiter && byte !== LF && byte !== CR) byte = bytes[++at];
        }
      }
      let last = bytes[at];
      while (last === delimiter || last === SPACE) last = bytes[++at];
      if ((last !== LF && last !== CR) || !sink.begin(timeColumn < 0 ? sink.rowCount : numbers[timeColumn])) return row;
      sink.levels(pins, bus, 0, 0);
      for (let index = 0; index < analogColumns.length; index++) {
        sink.buffer.addSample(index, sink.ticks, timesTenTo(numbers[analogColumns[index]], voltPowers[index]));
      }
      sink.line++;
      row = afterLineEnd(bytes, at);
    }
    return row;
  }
}
