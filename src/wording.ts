/** "1 point", "12,000 points". Intl would cost the command a tenth of its start-up. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Text from a file, made short and safe to print on a terminal. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/[\p{Cc}\p{Cf}]/gu, "?")}"`;
}

/** A share as a percentage, to two digits. */
export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}
