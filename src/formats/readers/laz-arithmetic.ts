// The adaptive arithmetic coding of LAZ: Isenburg 2013, "LASzip: lossless compression of LiDAR data", after Said 2004.
// laz-perf decodes the points. This serves what it does not offer: the table of chunks, and version 4 colours.

const SYMBOL_BITS = 15;
const BIT_BITS = 13;

/** The odds of each symbol, learnt from those seen so far and recomputed at growing intervals. */
export class SymbolModel {
  /** Where each symbol's share of the interval starts, out of 2^SYMBOL_BITS. */
  readonly starts: Uint32Array;
  private readonly counts: Uint32Array;
  private cycle: number;
  private untilUpdate: number;

  constructor(symbols: number) {
    this.starts = new Uint32Array(symbols);
    this.counts = new Uint32Array(symbols).fill(1);
    this.update();
    this.cycle = (symbols + 6) >> 1;
    this.untilUpdate = this.cycle;
  }

  record(symbol: number): void {
    this.counts[symbol]++;
    if (--this.untilUpdate > 0) return;
    this.update();
    this.cycle = Math.min((5 * this.cycle) >> 2, 8 * (this.counts.length + 6));
    this.untilUpdate = this.cycle;
  }

  private update(): void {
    const { counts, starts } = this;
    const total = (): number => counts.reduce((sum, count) => sum + count, 0);
    if (total() > 2 ** SYMBOL_BITS) counts.set(counts.map((count) => (count + 1) >> 1));
    const scale = Math.floor(2 ** 31 / total());
    for (let symbol = 0, sum = 0; symbol < counts.length; sum += counts[symbol++]) {
      starts[symbol] = (scale * sum) >>> (31 - SYMBOL_BITS);
    }
  }
}

export class BitModel {
  /** The share of a zero, out of 2^BIT_BITS. */
  zeroShare = 2 ** (BIT_BITS - 1);
  private zeros = 1;
  private total = 2;
  private cycle = 4;
  private untilUpdate = 4;

  record(bit: number): void {
    if (bit === 0) this.zeros++;
    if (--this.untilUpdate > 0) return;
    this.total += this.cycle;
    if (this.total > 2 ** BIT_BITS) {
      this.zeros = (this.zeros + 1) >> 1;
      this.total = Math.max((this.total + 1) >> 1, this.zeros + 1);
    }
    this.zeroShare = (this.zeros * Math.floor(2 ** 31 / this.total)) >>> (31 - BIT_BITS);
    this.cycle = Math.min((5 * this.cycle) >> 2, 64);
    this.untilUpdate = this.cycle;
  }
}

export class ArithmeticDecoder {
  private value = 0;
  private length = 2 ** 32 - 1;
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {
    while (this.at < 4) this.value = 256 * this.value + (bytes[this.at++] ?? 0);
  }

  symbol(model: SymbolModel): number {
    const { starts } = model;
    const unit = this.length >>> SYMBOL_BITS;
    let symbol = 0;
    for (let above = starts.length; above - symbol > 1; ) {
      const middle = (symbol + above) >> 1;
      if (unit * starts[middle] > this.value) above = middle;
      else symbol = middle;
    }
    this.narrow(unit * starts[symbol], symbol + 1 < starts.length ? unit * starts[symbol + 1] : this.length);
    model.record(symbol);
    return symbol;
  }

  bit(model: BitModel): number {
    const split = model.zeroShare * (this.length >>> BIT_BITS);
    const bit = this.value < split ? 0 : 1;
    this.narrow(bit === 0 ? 0 : split, bit === 0 ? split : this.length);
    model.record(bit);
    return bit;
  }

  /** A number of `count` bits, all values of which are equally likely. */
  raw(count: number): number {
    if (count > 19) return this.raw(16) + 2 ** 16 * this.raw(count - 16);
    const unit = this.length >>> count;
    const number = Math.floor(this.value / unit);
    this.narrow(unit * number, unit * (number + 1));
    return number;
  }

  private narrow(low: number, high: number): void {
    this.value -= low;
    // Only damaged data can leave no interval at all.
    this.length = Math.max(1, high - low);
    for (; this.length < 2 ** 24; this.length *= 256)
      this.value = (256 * this.value + (this.bytes[this.at++] ?? 0)) >>> 0;
  }
}

/** Reads 32-bit integers, each coded as the bit length of its difference from a prediction, then that difference. */
export class IntegerDecoder {
  private readonly lengths = [new SymbolModel(33), new SymbolModel(33)];
  private readonly smallest = new BitModel();
  /** For each bit length, the model of the top eight bits. */
  private readonly tops = Array.from({ length: 32 }, (_, length) => new SymbolModel(2 ** Math.min(length, 8)));

  constructor(private readonly decoder: ArithmeticDecoder) {}

  next(prediction: number, context: 0 | 1): number {
    const length = this.decoder.symbol(this.lengths[context]);
    if (length === 0) return (prediction + this.decoder.bit(this.smallest)) >>> 0;
    if (length === 32) return (prediction - 2 ** 31) >>> 0;
    let code = this.decoder.symbol(this.tops[length]);
    if (length > 8) code = code * 2 ** (length - 8) + this.decoder.raw(length - 8);
    return (prediction + (code >= 2 ** (length - 1) ? code + 1 : code + 1 - 2 ** length)) >>> 0;
  }
}
