/** The selected bits as they stand, in the form of a row. */
export class Levels {
  pins = 0;
  bus = 0;
  unknownPins = 0;
  unknownBus = 0;
  /** Some have been given a value since the last row. */
  isRowDue = false;

  set(pins: number, bus: number, unknownPins: number, unknownBus: number): void {
    const flips = (pins ^ this.pins) | (bus ^ this.bus);
    if ((flips | (unknownPins ^ this.unknownPins) | (unknownBus ^ this.unknownBus)) !== 0) this.isRowDue = true;
    this.pins = pins;
    this.bus = bus;
    this.unknownPins = unknownPins;
    this.unknownBus = unknownBus;
  }
}
