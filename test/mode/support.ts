/** Legal for WD-F2440VB: 293 clocks a line, 410 lines, 60.02 Hz. */
export const TIMING = {
  'clock-frequency': 7210000,
  hactive: 240,
  'hfront-porch': 6,
  'hsync-len': 5,
  'hback-porch': 42,
  vactive: 400,
  'vfront-porch': 2,
  'vsync-len': 3,
  'vback-porch': 5,
};

export const COUNTS = {
  horizontal: { active: 240, frontPorch: 6, sync: 5, backPorch: 42 },
  vertical: { active: 400, frontPorch: 2, sync: 3, backPorch: 5 },
};

export type Changes = Record<string, number | string | undefined>;

/** A line for each property. An undefined change leaves one out. */
export function properties(changes: Changes = {}) {
  return Object.entries({ ...TIMING, ...changes } as Changes)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name} = <${value}>;`))
    .join('\n');
}

/** `clock-frequency` is on line 5. */
export function board(changes: Changes = {}) {
  return `/dts-v1/;\n/ {\npanel {\ntiming: panel-timing {\n${properties(changes)}\n};\n};\n};\n`;
}
