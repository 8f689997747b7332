// A record is declared once, as a class of the kernels. The build writes its layout and its type into `generated.ts`.

import { type Fields, LAYOUTS } from "./generated.ts";
import type { Heap } from "./heap.ts";
import { Allocation } from "./span.ts";

interface FieldLayout {
  name: string;
  offset: number;
  type: "i32" | "u32" | "f32" | "bool" | "pointer";
}

/** Its fields are properties that read and write the kernels' memory, so both sides always see the same values. */
export class KernelRecord<Name extends keyof Fields> extends Allocation<Name> {
  constructor(heap: Heap, name: Name, values: Fields[Name]) {
    const layout: readonly FieldLayout[] = LAYOUTS[name];
    super(name, heap, 4 * layout.length);
    for (const field of layout) {
      Object.defineProperty(this, field.name, { enumerable: true, ...this.accessors(field) });
      Reflect.set(this, field.name, Reflect.get(values, field.name));
    }
  }

  private accessors({ offset, type }: FieldLayout): PropertyDescriptor {
    const data = new DataView(this.heap.memory.buffer);
    const at = (): number => this.valueOf() + offset;
    if (type === "pointer") {
      let target: Allocation | null = null;
      const set = (value: Allocation | null): void => {
        data.setUint32(at(), Number(value), true);
        target = value;
      };
      return { get: () => target, set };
    }
    if (type === "bool") {
      return { get: () => data.getUint8(at()) !== 0, set: (value: boolean) => data.setUint8(at(), Number(value)) };
    }
    const width = ({ i32: "Int32", u32: "Uint32", f32: "Float32" } as const)[type];
    return {
      get: () => data[`get${width}`](at(), true),
      set: (value: number) => data[`set${width}`](at(), value, true),
    };
  }
}

/** What the kernels know as a span of records. */
export class RecordList<Item extends Allocation> extends Allocation<"RecordList"> {
  constructor(
    heap: Heap,
    readonly items: readonly Item[],
  ) {
    super("RecordList", heap, 4 * items.length);
    new Uint32Array(heap.memory.buffer, this.valueOf(), items.length).set(items.map(Number));
  }
}
