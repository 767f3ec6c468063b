import { InputError } from '../../common/errors.js';
import type { Block, ByteSource, Selection } from '../types.js';
import { AnyRow } from './any-row.js';
import { BitRows } from './bit-rows.js';
import { type Cells, quoted } from './cells.js';
import { type Lines, wholeLines } from './lines.js';
import { NumberRows } from './number-rows.js';
import type { Plan } from './plan.js';
import { RowSink } from './row-sink.js';
import { type Wiring, wiringOf } from './wiring.js';

/** How many rows the general reader takes before a new pattern is looked for. */
const ROWS_BETWEEN_PATTERNS = 1024;

/** Sees every row, at the price of the fast readers. */
export type RowWatcher = (cells: Cells, sink: RowSink) => void;

/** One pass over the rows of a table. */
export class Body {
  private readonly wiring: Wiring;
  private readonly sink: RowSink;
  private readonly anyRow: AnyRow;
  private readonly canBeFast: boolean;
  private readonly numberRows: NumberRows;
  private bitRows?: BitRows;
  private slowRows = 0;

  constructor(
    private readonly plan: Plan,
    selection: Selection,
    private readonly watcher?: RowWatcher,
  ) {
    const { head, table, fields, clock } = plan;
    this.wiring = wiringOf(fields, selection);
    this.sink = new RowSink(head.file, clock, selection.analog.length, head.rows[0].number);
    this.anyRow = new AnyRow(plan, this.wiring, this.sink);
    const hasBus = this.wiring.logic.some(({ field }) => field.channel.kind === 'bus');
    this.canBeFast = !hasBus && !watcher && !table.segments && table.windowColumn === undefined;
    this.numberRows = new NumberRows(plan, this.wiring, this.sink);
  }

  async *blocks(source: ByteSource): AsyncGenerator<Block> {
    const { sink, plan } = this;
    for await (const lines of wholeLines(source, plan.head.rows[0].offset, () => sink.line)) {
      if (lines.isUnfinished && !this.anyRow.isWhole(lines.bytes, lines.start)) {
        plan.table.warnings.push(`Its last line (${sink.line}) seems to be cut off, and was left out.`);
        break;
      }
      for (let at = this.read(lines, lines.start); at < lines.end; at = this.read(lines, at)) {
        yield this.block();
        sink.resume();
      }
    }
    this.warn();
    yield this.block();
  }

  /** Goes on until the lines end or a block is due. */
  private read({ bytes, end }: Lines, start: number): number {
    const { sink, anyRow } = this;
    let at = start;
    while (at < end) {
      const fast = this.canBeFast && anyRow.isSteady ? (this.bitRows ?? this.numberRows) : undefined;
      if (fast) at = fast.read(bytes, at, end);
      if (at >= end || sink.isBlockDue) break;
      const next = anyRow.read(bytes, at);
      if (next === at) break;
      if (anyRow.wasData) this.learn(at, next);
      sink.line++;
      at = next;
    }
    return at;
  }

  private learn(start: number, next: number): void {
    const { anyRow, plan, wiring, sink } = this;
    this.watcher?.(anyRow.cells, sink);
    if (!this.canBeFast || wiring.analog.length > 0 || !anyRow.isSteady) return;
    if (this.slowRows++ % ROWS_BETWEEN_PATTERNS === 0)
      this.bitRows = BitRows.like(anyRow.cells, start, next, plan, wiring, sink);
  }

  private block(): Block {
    const block = this.sink.take();
    if (block) return block;
    throw new InputError('It has no complete row of data.', {
      file: this.plan.head.file,
      fix: 'Export the capture again.',
    });
  }

  private warn(): void {
    const { warnings } = this.plan.table;
    const { count, line } = this.sink.dropouts;
    if (count > 0) {
      const places = count === 1 ? `before line ${line}` : `in ${count} places, first before line ${line}`;
      warnings.push(`Samples are missing ${places}. Nothing is measured across a gap.`);
    }
    for (const [name, first] of this.anyRow.offScaleLines) {
      warnings.push(
        `${quoted(name)} goes off the scale, first at line ${first}. Its peaks are not known, and nothing is measured across them.`,
      );
    }
  }
}
