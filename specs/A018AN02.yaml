# yaml-language-server: $schema=spec.schema.json
formatVersion: 1
module: A018AN02
aliases: [UP018D02-1]
title: AUO 280x220 TFT with analog RGB inputs and a three-phase clock
datasheet: AUO A018AN02, specification 413-212-105

notes:
  - The sheet's text has no figures, so pulses are assumed active high, and the end points of setup and hold times are assumed.
  - The sheet calls tCPH a pulse width, but 280 dots fit the line only if it is the period.
  - The cover says version 3, and the revision record goes on to version 4. The tables' values are used.
  - VCOM's edges are assumed to run from 10 % to 90 % of its swing.

options:
  scan: { title: "Scan direction (normal is U/D low, L/R high)", values: [normal, reverse] }
  vdd: { title: "VCC, if it is not captured", default: 5 V }

logic: { supply: VCC, low: 20 %, high: 80 % }

pins:
  CPH1: { title: Sampling clock 1, clock: rising }
  CPH2: { title: Sampling clock 2, clock: rising }
  CPH3: { title: Sampling clock 3, clock: rising }
  STH: { title: Horizontal start pulse, aliases: [STHL], when: { scan=reverse: { aliases: [STHR] } } }
  OEH: { title: Data driver output enable }
  STV: { title: Vertical start pulse, aliases: [STVL], when: { scan=reverse: { aliases: [STVR] } } }
  CKV: { title: Scan driver clock, clock: rising }
  OEV: { title: Scan driver output enable }
  Q1H: { title: Analog signal rotation }
  U/D: { title: Vertical scan direction }
  L/R: { title: Horizontal scan direction }
  VR: { title: Red video, analog: 3 V }
  VG: { title: Green video, analog: 3 V }
  VB: { title: Blue video, analog: 3 V }
  VCOM: { title: Common electrode, analog: 5 V }
  VCC: { title: Logic supply (VCC1), supply: $vdd, onAt: 2.7 V, aliases: [VCC1] }
  VCC2: { title: Data driver's logic supply, supply: $vdd, onAt: 2.7 V }
  AVDD: { title: Analog supply, supply: 5 V }
  VGH: { title: Positive gate supply, supply: 15 V }
  VGL: { title: Negative gate supply, supply: -10 V }

buses:
  video: { clock: CPH1, lineSync: STH, frameSync: STV, frameRate: 60 Hz }

horizontal:
  source: B.4a Timing conditions
  rules:
    tCPH: { title: CPH period, period: [CPH1, CPH2, CPH3], min: 450 ns, typ: 500 ns, max: 550 ns }
    tCWH: { title: CPH duty, duty: [CPH1, CPH2, CPH3], min: 40 %, typ: 50 %, max: 60 % }
    tC12: { title: CPH1 to CPH2 delay, from: CPH1 rise, to: CPH2 rise, min: 70 ns, typ: tCPH / 3, max: tCPH / 2 }
    tC23: { title: CPH2 to CPH3 delay, from: CPH2 rise, to: CPH3 rise, min: 70 ns, typ: tCPH / 3, max: tCPH / 2 }
    tC31: { title: CPH3 to CPH1 delay, from: CPH3 rise, to: CPH1 rise, min: 70 ns, typ: tCPH / 3, max: tCPH / 2 }
    tSUH: { title: STH setup time, pulseSetup: STH, clock: CPH1, min: 70 ns, assumed: true }
    tHDH: { title: STH hold time, pulseHold: STH, clock: CPH1, min: 350 ns, assumed: true }
    tSTH: { title: STH pulse width, width: STH, typ: 1 clock }
    tH: { title: STH period, period: STH, min: 61.5 us, typ: 63.5 us, max: 65.5 us }
    tOEH: { title: OEH pulse width, width: OEH, typ: 3 clocks }
    tDIS1: { title: Sample and hold disable time, unbound: the datasheet does not show its end points, typ: 20 clocks }
    tSH: { title: Horizontal display start, unmeasurable: it does not show on the logic pins, typ: 4 clocks / 3 }
    tDH: { title: Horizontal display range, unmeasurable: it does not show on the logic pins, typ: 280 clocks / 3 }

vertical:
  source: B.4a Timing conditions
  rules:
    tOEV: { title: OEV pulse width, width: OEV, typ: 5 clocks }
    tCKV: { title: CKV pulse width, width: CKV, min: 2, typ: 6, max: 10, unit: clocks }
    tDIS2: { title: Clean enable time, unbound: the datasheet does not show its end points, typ: 4 clocks }
    tSUV: { title: STV setup time, pulseSetup: STV, clock: CKV, min: 400 ns, assumed: true }
    tHDV: { title: STV hold time, pulseHold: STV, clock: CKV, min: 400 ns, assumed: true }
    tSTV: { title: STV pulse width, width: STV, clock: CKV, max: 1 line }
    tV: { title: Lines in a field, vertical: total, min: 256, typ: 262, max: 268 }
    tSV: { title: Vertical display start, unmeasurable: it does not show on the logic pins, typ: 10 lines }
    tDV: { title: Vertical display range, unmeasurable: it does not show on the logic pins, typ: 220 lines }

analog:
  source: B.4a Timing conditions
  rules:
    trCOM: { title: VCOM rise time, rise: VCOM, max: 6 us, assumed: true }
    tfCOM: { title: VCOM fall time, fall: VCOM, max: 6 us, assumed: true }
    tDCOM: { title: VCOM delay, unbound: the datasheet does not show its end points, max: 6 us }
    tDRGB: { title: RGB delay, unbound: the datasheet does not show its end points, max: 6 us }

edge:
  source: B.4a Timing conditions
  rules:
    tr: { title: Input rise time, rise: inputs, max: 10 ns }
    tf: { title: Input fall time, fall: inputs, max: 10 ns }

dc:
  source: B.3a Typical operating conditions
  rules:
    VCC: { title: Logic supply, voltage: [VCC, VCC2], level: supply, min: 3 V, typ: 5 V, max: 5.2 V }
    AVDD: { title: Analog supply, voltage: AVDD, level: supply, min: 4.8 V, typ: 5 V, max: 5.2 V }
    VGH: { title: Positive gate supply, voltage: VGH, level: supply, min: 13.5 V, typ: 15 V, max: 16.5 V }
    VGL_AC: { title: VGL swing, voltage: VGL, level: swing, typ: 5 V }
    VGL_H: { title: VGL high level, voltage: VGL, level: top, min: -11 V, typ: -10 V, max: -9 V }
    ViA: { title: Video levels, voltage: [VR, VG, VB], level: settled, min: 0.4 V, max: AVDD - 0.4 V }
    ViAC: { title: Video swing, voltage: [VR, VG, VB], level: swing, typ: 3 V, max: 3.8 V }
    ViDC: { title: Video middle, voltage: [VR, VG, VB], level: middle, typ: AVDD / 2 }
    VCAC: { title: VCOM swing, voltage: VCOM, level: swing, typ: 5 V }
    VCDC: { title: VCOM middle, voltage: VCOM, level: middle, min: 1.05 V, typ: 1.35 V, max: 1.65 V }
    VIH:
      { title: Input high level, voltage: inputs, level: high, min: 0.8 * VCC, max: VCC,
        warnAbove: VCC + 0.1 V, failAbove: VCC + 0.3 V }
    VIL:
      { title: Input low level, voltage: inputs, level: low, min: 0 V, max: 0.2 * VCC,
        warnBelow: -0.1 V, failBelow: -0.3 V }

absolute:
  source: B.2 Absolute maximum ratings
  rules:
    VCC: { title: Logic supply peaks, voltage: [VCC, VCC2], level: peak, min: -0.3 V, max: 7 V }
    AVDD: { title: Analog supply peaks, voltage: AVDD, level: peak, min: -0.3 V, max: 7 V }
    VGH: { title: VGH peaks, voltage: VGH, level: peak, min: -0.3 V, max: 21 V }
    VGL: { title: VGL peaks, voltage: VGL, level: peak, min: -17 V, max: 0.3 V }
    VGH-VGL: { title: VGH above VGL, voltage: [VGH, VGL], level: spread, max: 33 V }
    Vi: { title: Video input peaks, voltage: [VR, VG, VB], level: peak, min: -0.2 V, max: VCC + 0.2 V }
    Vl: { title: Logic input peaks, voltage: inputs, level: peak, min: -0.3 V, max: VCC + 0.3 V }
    VCOM: { title: VCOM peaks, voltage: VCOM, level: peak, min: -2.9 V, max: 5.2 V }

backlight:
  source: B.3c Backlight driving conditions
  rules:
    VL: { title: Lamp voltage (rms), unmeasurable: the lamp has its own high-voltage connector, min: 170 V, typ: 190 V, max: 210 V }
    FL: { title: Lamp frequency, unmeasurable: the lamp has its own high-voltage connector, min: 55 kHz, typ: 60 kHz, max: 65 kHz }
    VS:
      { title: Lamp starting voltage (rms), unmeasurable: the lamp has its own high-voltage connector, max: 375 V,
        note: "560 V, 630 V and 700 V under the sheet's other three conditions" }
