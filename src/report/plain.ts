/** Controls, bidi and other invisible marks (but not the joiners that scripts need), and what XML cannot hold. */
export const UNSAFE_CHARACTERS = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029\ufffe\uffff]/gu;

function spelledOut(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16);
  return hex.length <= 2 ? `\\x${hex.padStart(2, '0')}` : `\\u{${hex}}`;
}

/** Users' text as one inert line: line breaks and tabs become a space, and an escape reads `\x1b`. */
export function plain(text: string): string {
  return text.replace(/[\t\r\n]+/g, ' ').replace(UNSAFE_CHARACTERS, spelledOut);
}
