# yaml-language-server: $schema=spec.schema.json
formatVersion: 1
module: WM-F4823V4
aliases: [WM-F4823V4-7FLWa]
title: Wintek TFT, 8-bit serial RGB without DE, and 3-wire bus
datasheet: Wintek WM-F4823V4-7FLWa, version 2

notes:
  - The sheet's text has no figures, so the latching edge and the end points of Thc, THVO, THVE, Tcst, Tchd and Tcd are assumed.
  - The sheet gives no porch limits, no limit on DCLK and no rise or fall times. Its power sequence is a figure alone.
  - The timing table calls CS SPENB, and has a row for a DE pin that the connector lacks.
  - Tv is typically half a line longer when the picture is interlaced.
  - Working drivers send fewer than the seven initialization words, so init.table only warns.

options:
  clockEdge: { title: DCLK's latching edge, values: [rising, falling], assumed: true }
  standard: { title: Video standard, values: [ntsc, pal] }
  hsyncActive: { title: HSYNC's polarity, values: [low, high] }
  vsyncActive: { title: VSYNC's polarity, values: [low, high] }
  vdd: { title: "VDDIO, if it is not captured", default: 3.3 V }

logic: { supply: VDDIO, low: 30 %, high: 70 % }

pins:
  DCLK: { title: Dot clock, clock: $clockEdge, frequency: 9.7 MHz, aliases: [CLKIN] }
  HSYNC: { title: Horizontal sync, active: $hsyncActive }
  VSYNC: { title: Vertical sync, active: $vsyncActive }
  DE: { title: Data enable, onConnector: false, aliases: [DEN, ENABLE] }
  DATA: { title: Serial RGB data, bits: [D0-D7], aliases: [DB] }
  CS: { title: Chip select, active: low, aliases: [SPENB] }
  SCL: { title: Serial clock, clock: rising }
  SDA: { title: Serial data }
  FPR: { title: Frame polarity, output: true }
  DRV: { title: LED regulator drive, output: true }
  VDDIO: { title: Logic supply, supply: $vdd }
  VDD: { title: Analog supply, supply: 3.3 V }
  PVDD: { title: Charge pump supply, supply: 3.3 V }

buses:
  video:
    clock: DCLK
    lineSync: HSYNC
    frameSync: VSYNC
    data: DATA
    frameRate: 60 Hz
    colourOrder: RGB
    # The start is a working driver's, and no limit. The size is that of 480 source and 234 gate lines.
    picture: { firstClock: 100, firstLine: 13, width: 160, height: 234 }
    when: { standard=pal: { frameRate: 50 Hz } }
  serial:
    clock: SCL
    select: CS
    data: SDA
    framing: [register-word]
    word: aaaaaaw.dddddddd
    registers:
      0: System control
      1: Timing controller function
      2: Operation control
      3: Input data format control
      4: Source timing delay control
      5: Gate timing delay control
      6: VCOMAC output level control

video:
  source: 1.6 AC electrical characteristics
  rules:
    Thc: { title: HSYNC to DCLK delay, horizontal: sync-to-clock, max: 1 clock, assumed: true }
    Twh: { title: HSYNC width, horizontal: sync, min: 1 clock }
    Twv: { title: VSYNC width, width: VSYNC, min: 1 clock }
    Tvst: { title: VSYNC setup time, setup: VSYNC, clock: DCLK, min: 12 ns }
    Tvhd: { title: VSYNC hold time, hold: VSYNC, clock: DCLK, min: 12 ns }
    Thst: { title: HSYNC setup time, setup: HSYNC, clock: DCLK, min: 12 ns }
    Thhd: { title: HSYNC hold time, hold: HSYNC, clock: DCLK, min: 12 ns }
    Tdsu: { title: Data setup time, setup: DATA, clock: DCLK, min: 12 ns }
    Tdhd: { title: Data hold time, hold: DATA, clock: DCLK, min: 12 ns }
    Tesu: { title: DE setup time, setup: DE, clock: DCLK, min: 12 ns }
    Tv: { title: VSYNC period, vertical: total, min: 250, typ: 262, max: 360, when: { standard=pal: { min: 300, typ: 312 } } }
    THVO: { title: HSYNC to VSYNC (odd field), vertical: odd-field-offset, min: -4 clocks, max: 4 clocks, assumed: true }
    THVE: { title: HSYNC to VSYNC (even field), vertical: even-field-offset, typ: 0.5 lines, assumed: true }
    Tst: { title: Source driver settling time, unmeasurable: it is inside the module, max: 30 us }
    Tgst: { title: Gate driver settling time, unmeasurable: it is inside the module, max: 2 us }

serial:
  source: 1.6 Serial communication
  rules:
    Tsck: { title: SCL period, period: SCL, min: 100 ns }
    Tscw: { title: SCL duty, duty: SCL, min: 40 %, typ: 50 %, max: 60 % }
    Tssw: { title: SCL pulse width, narrower: SCL, min: 40 ns }
    Tlst: { title: SDA setup time, setup: SDA, clock: SCL, min: 40 ns }
    Tlhd: { title: SDA hold time, hold: SDA, clock: SCL, min: 40 ns }
    Tcst: { title: CS setup time, select: setup, min: 40 ns, assumed: true }
    Tchd: { title: CS hold time, select: hold, min: 40 ns, assumed: true }
    Tcd: { title: CS high between words, select: gap, min: 1 us, assumed: true }
    framing: { title: Clocks in a transfer, select: clocks, min: 16, max: 16 }

init:
  source: 1.5-2 Initialization table
  rules:
    table:
      title: Initialization words written
      writes: [0x0207, 0x0611, 0x0a03, 0x0e00, 0x1200, 0x1600, 0x1a03]
      min: 100 %
      recommended: true

dc:
  source: 1.2 Electrical characteristics
  rules:
    PVDD: { title: Charge pump supply, voltage: PVDD, level: supply, min: 3.2 V, typ: 3.3 V, max: 3.4 V }
    VDDIO: { title: Logic supply, voltage: VDDIO, level: supply, min: 3.2 V, typ: 3.3 V, max: 3.4 V }
    VDD: { title: Analog supply, voltage: VDD, level: supply, min: 3.2 V, typ: 3.3 V, max: 3.4 V }
    VIH:
      { title: Input high level, voltage: inputs, level: high, min: 0.7 * VDDIO, max: VDDIO,
        warnAbove: VDDIO + 0.1 V, failAbove: VDDIO + 0.3 V }
    VIL:
      { title: Input low level, voltage: inputs, level: low, min: 0 V, max: 0.3 * VDDIO,
        warnBelow: -0.1 V, failBelow: -0.3 V }
    VOH:
      { title: Output high level, voltage: [FPR, DRV], level: high, min: 0.9 * VDDIO, max: VDDIO,
        warnAbove: VDDIO + 0.1 V, failAbove: VDDIO + 0.3 V }
    VOL:
      { title: Output low level, voltage: [FPR, DRV], level: low, min: 0 V, max: 0.1 * VDDIO,
        warnBelow: -0.1 V, failBelow: -0.3 V }

absolute:
  source: 1.1 Absolute maximum ratings
  rules:
    VIN: { title: Input peaks, voltage: inputs, level: peak, min: -0.3 V, max: VDDIO + 0.3 V }
    PVDD: { title: Charge pump supply peaks, voltage: PVDD, level: peak, min: -0.3 V, max: 7 V }
    VDDIO: { title: Logic supply peaks, voltage: VDDIO, level: peak, min: -0.3 V, max: 7 V }
    VDD: { title: Analog supply peaks, voltage: VDD, level: peak, min: -0.3 V, max: 7 V }

backlight:
  source: 3.2 Back-light specification
  rules:
    VAK: { title: LED voltage, unmeasurable: the LEDs are driven by current, max: 4.4 V }
    VR: { title: Reverse voltage of one LED, unmeasurable: it is inside the module, max: 5 V }
