import { FaceBuilder } from "../common/faces.ts";
import type { PlyElement, PlyHeader } from "./ply-header.ts";

/** Takes the values of the list that holds a PLY file's polygons, or its strips of triangles. */
export class PlyFaces {
  readonly builder = new FaceBuilder();
  readonly element?: PlyElement;
  private readonly list: number = -1;
  private readonly isStrips: boolean = false;
  /** The strip's length so far, and its last two vertices. */
  private length = 0;
  private older = 0;
  private newer = 0;

  constructor({ elements }: PlyHeader) {
    for (const element of elements) {
      if (this.element || element.count === 0 || !/^(?:faces?|polygons?|tristrips)$/.test(element.name)) continue;
      this.list = element.properties.findIndex(({ name, lengthType }) => lengthType && /^vert/i.test(name));
      if (this.list >= 0) this.element = element;
      this.isStrips = element.name === "tristrips";
    }
  }

  /** The index of the element's property that lists corners, or -1. */
  listIn(element: PlyElement): number {
    return element === this.element ? this.list : -1;
  }

  add(vertex: number): void {
    const { builder, older, newer } = this;
    if (!this.isStrips) builder.addCorner(vertex);
    else if (vertex === -1) this.length = 0;
    else {
      if (++this.length >= 3) {
        // Every other triangle of a strip is listed the other way round.
        builder.addCorner(this.length % 2 ? older : newer);
        builder.addCorner(this.length % 2 ? newer : older);
        builder.addCorner(vertex);
        builder.endFace();
      }
      this.older = newer;
      this.newer = vertex;
    }
  }

  endList(): void {
    if (this.isStrips) this.length = 0;
    else this.builder.endFace();
  }
}
