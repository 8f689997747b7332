import { expect, test } from "vitest";
import { decodePackets, encodePacket } from "../../host/protocol/packet.ts";

const values = [
  { fraction: 0.5 },
  {
    positions: Float64Array.of(0, 1e-300, 4e6 + 0.001).subarray(1),
    nested: [Uint8Array.of(1, 2, 3), new Float32Array(0), Int32Array.of(-1)],
    numbers: [Number.POSITIVE_INFINITY, Number.NaN, -0],
    name: "Höhle",
  },
];
const whole = Buffer.concat(values.flatMap((value) => [...encodePacket(value)]));

async function decode(bytes, size) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  const decoded = [];
  for await (const value of decodePackets(ReadableStream.from(chunks))) decoded.push(value);
  return decoded;
}

test.each([1, 7, 1000])("packets survive being cut into chunks of %i bytes", async (size) => {
  expect(await decode(whole, size)).toEqual(values);
});

test("a stream that ends early is an error", async () => {
  await expect(decode(whole.subarray(0, -1), 64)).rejects.toThrow("closed before");
});
