import { inflateRawSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { deflateRows, LAST_BLOCK } from "../../src/formats/writers/deflate-rows.ts";
import { huffmanLengths } from "../../src/formats/writers/huffman.ts";

function rowsOf(fields, width) {
  const starts = new Int32Array(fields.length);
  for (let at = 1; at < starts.length; at++) starts[at] = starts[at - 1] + fields[at - 1].length;
  return { text: Buffer.concat(fields), starts, width };
}

test("zlib restores any fields, however long, alike or rare their bytes", () => {
  const field = fc
    .tuple(fc.constantFrom(0, 0, 1, 3, 7, 65, 70, 300), fc.uint8Array({ minLength: 1, maxLength: 6 }))
    .map(([length, tail]) => Buffer.concat([Buffer.alloc(length, "label"), tail]));
  const piece = fc
    .tuple(fc.array(field, { size: "large" }), fc.integer({ min: 1, max: 6 }))
    .map((given) => rowsOf(...given));
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 3 }), (pieces) => {
      const restored = inflateRawSync(Buffer.concat([...pieces.map(deflateRows), LAST_BLOCK]));
      return restored.equals(Buffer.concat(pieces.map(({ text }) => text)));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("long rows shrink, even where their end is unlike the part that the codes were made for", () => {
  const fields = Array.from({ length: 30_000 }, (_, at) =>
    Buffer.from(at < 29_000 ? `<item number="${at}` : `${"ü".repeat(at % 40)}?`),
  );
  const rows = rowsOf(fields, 2);
  const deflated = deflateRows(rows);
  expect(inflateRawSync(Buffer.concat([deflated, LAST_BLOCK])).equals(rows.text)).toBe(true);
  expect(deflated.length).toBeLessThan(rows.text.length / 4);
});

test("codes are complete and within their limit, whatever the counts", () => {
  const lengths = huffmanLengths(
    Uint32Array.from({ length: 30 }, (_, symbol) => 2 ** symbol),
    15,
  );
  expect(Math.max(...lengths)).toBeLessThanOrEqual(15);
  expect(lengths.reduce((sum, length) => sum + 2 ** -length, 0)).toBe(1);
});
