/** What the first byte of a word in a VCD body says that it is. */
export const Token = { invalid: 0, space: 1, scalar: 2, vector: 3, real: 4, text: 5, time: 6, command: 7 } as const;

export const UNKNOWN = 2;
export const NO_LEVEL = 4;

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const ZERO = 0x30;

function byteTable(otherwise: number, groups: Record<string, number>): Uint8Array {
  const table = new Uint8Array(256).fill(otherwise);
  for (const [chars, value] of Object.entries(groups)) for (const char of chars) table[char.charCodeAt(0)] = value;
  return table;
}

/** VHDL's weak levels L and H count as driven. */
export const LEVELS: Uint8Array = byteTable(NO_LEVEL, { '0lL': 0, '1hH': 1, 'xXzZuUwW-': UNKNOWN });

export const TOKENS: Uint8Array = byteTable(Token.invalid, {
  ' \t\n\v\f\r\x1a': Token.space,
  '0lL1hHxXzZuUwW-': Token.scalar,
  bB: Token.vector,
  rR: Token.real,
  sS: Token.text,
  '#': Token.time,
  $: Token.command,
});

/** Where the word that has reached `at` ends. Scanned text always ends in white space. */
export function wordEnd(bytes: Uint8Array, at: number): number {
  let end = at;
  while (bytes[end] > SPACE) end++;
  return end;
}
