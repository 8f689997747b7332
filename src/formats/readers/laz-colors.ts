import { ArithmeticDecoder, SymbolModel } from "./laz-arithmetic.ts";

/** Where a record of point format 7 has its scanner channel, and its colour: low and high bytes of red, green, blue. */
const CHANNEL_AT = 15;
const COLOR_AT = 30;

interface Context {
  last: Uint8Array;
  changed: SymbolModel;
  differences: SymbolModel[];
}

/**
 * Decodes the colour layer of a version 4 chunk, which predicts each colour from the last one of the same scanner
 * channel. laz-perf knows only version 3, which mixes up the channels. The function that is returned fills in the
 * colour of each record in turn, from the chunk's first.
 */
export function colorDecoder(layer: Uint8Array, first: Uint8Array): (record: Uint8Array) => void {
  const decoder = new ArithmeticDecoder(layer);
  const contexts: Context[] = [];
  let latest: Uint8Array | undefined;
  return (record) => {
    const channel = (record[CHANNEL_AT] >> 4) & 3;
    contexts[channel] ??= {
      last: (latest ?? first).slice(),
      changed: new SymbolModel(128),
      differences: Array.from({ length: 6 }, () => new SymbolModel(256)),
    };
    // An empty layer means that the colour never changes.
    if (latest && layer.length > 0) decodeColor(decoder, contexts[channel]);
    latest = contexts[channel].last;
    record.set(latest, COLOR_AT);
  };
}

/** Each of the first six bits says that a byte has changed, and the seventh that the colour is not a grey. */
function decodeColor(decoder: ArithmeticDecoder, { last, changed, differences }: Context): void {
  const flags = decoder.symbol(changed);
  const advance = (byte: number, expectedStep: number): number => {
    if ((flags & (1 << byte)) === 0) return 0;
    const before = last[byte];
    last[byte] = decoder.symbol(differences[byte]) + Math.min(255, Math.max(0, before + expectedStep));
    return last[byte] - before;
  };
  const redSteps = [advance(0, 0), advance(1, 0)];
  redSteps.forEach((redStep, half) => {
    if (flags & 64) advance(4 + half, Math.trunc((redStep + advance(2 + half, redStep)) / 2));
    else last[2 + half] = last[4 + half] = last[half];
  });
}
