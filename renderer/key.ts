/** The letter typed, or on a layout without Latin letters the one that the key has on an American keyboard. */
export function keyOf({ key, code }: Pick<KeyboardEvent, "key" | "code">): string {
  if (key.length > 1) return key;
  return /^\p{L}$/u.test(key) && !/\p{Script=Latin}/u.test(key) && /^Key/.test(code) ? code[3] : key.toUpperCase();
}
