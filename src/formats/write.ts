import { alternatingBuffers, freshBuffer } from "../buffers.ts";
import type { Cloud } from "../cloud/cloud.ts";
import { InputError, OptionError } from "../errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { gatherMesh, type PiecedMesh } from "../mesh/pieced.ts";
import type { Companion } from "./writers/obj.ts";
import { type Placement, placementOf } from "./writers/placement.ts";
import { cloudAsPly, meshAsPly } from "./writers/ply.ts";
import { UNIT_TABLE, UNITS, type Unit } from "./writers/units.ts";
import { cloudAsXyz } from "./writers/xyz.ts";

export { UNITS, type Unit } from "./writers/units.ts";

/** Each format is named by its extension. */
export const MESH_FORMATS = ["ply", "obj", "stl", "off", "glb", "3mf"] as const;
export const TEXTURE_FORMATS = ["glb", "obj"] as const;
export const CLOUD_FORMATS = ["ply", "xyz"] as const;

export type MeshFormat = (typeof MESH_FORMATS)[number];
export type CloudOutputFormat = (typeof CLOUD_FORMATS)[number];

export interface EncodeOptions {
  /** Write PLY or STL as text. */
  ascii?: boolean;
  /** The unit of the coordinates, for the formats that record one: 3MF and GLB. */
  unit?: Unit;
}

export interface Encoded {
  /** The file's bytes, made as they are asked for. They can be walked once, and each chunk may be kept. */
  chunks: Iterable<Uint8Array>;
  /** What the user should know about the file. */
  notes: string[];
  /** Files that this one names, and that must lie beside it. */
  companions?: Companion[];
}

/** The unit that a cloud's file states, if it is one that a mesh's file can state. A US survey foot counts as a foot. */
export function statedUnit({ system }: Cloud): Unit | undefined {
  return UNITS.find((name) => Math.abs((system?.unit?.metres ?? 0) / UNIT_TABLE[name].metres - 1) < 1e-5);
}

/** Refuses a format that would lose a texture. */
export function checkTextureFormat(format: string): void {
  if (TEXTURE_FORMATS.some((name) => name === format)) return;
  throw new OptionError(`A .${format} file cannot hold a texture. Write .glb or .obj, or leave the texture out.`);
}

/**
 * `name` is that of the file, without its folder. Its companions are named after it. With `isStreamed` a chunk is good
 * only until the one after the next is asked for.
 */
export async function encodeMesh(
  mesh: Mesh,
  format: MeshFormat,
  options: EncodeOptions & { name?: string; isStreamed?: boolean } = {},
): Promise<Encoded> {
  const { ascii = false, unit, name = "mesh" } = options;
  const allocate = options.isStreamed ? alternatingBuffers() : freshBuffer;
  if (mesh.triangles.length === 0) throw new InputError("The mesh has no triangles.");
  if (mesh.texture) checkTextureFormat(format);
  const images = mesh.texture && (await import("./writers/images.ts")).imagesOf(mesh.texture);
  switch (format) {
    case "ply":
      return { chunks: meshAsPly(mesh, ascii, allocate), notes: [] };
    case "obj": {
      const { meshAsObj, companionsOf } = await import("./writers/obj.ts");
      if (!images) return { chunks: meshAsObj(mesh), notes: [] };
      const companions = companionsOf(name, images);
      const notes = [
        `Keep ${companions.map((file) => file.name).join(", ")} beside the OBJ file: they are its texture.`,
      ];
      return { chunks: meshAsObj(mesh, companions[0].name), companions, notes };
    }
    case "off":
      return { chunks: (await import("./writers/off.ts")).meshAsOff(mesh), notes: [] };
    case "stl": {
      const placement = placementOf(mesh);
      const notes = stlNotes(mesh, placement);
      return { chunks: (await import("./writers/stl.ts")).meshAsStl(mesh, placement, ascii), notes };
    }
    case "glb":
      return { chunks: (await import("./writers/glb.ts")).meshAsGlb(mesh, unit ?? "m", images, allocate), notes: [] };
    case "3mf": {
      const notes = unit ? [] : ["The 3MF file says that its unit is the millimetre; --unit sets another."];
      const faults = (await import("../mesh/printable.ts")).printFaults(mesh);
      if (faults.length > 0) notes.push(`The 3MF file holds a surface, not a model to print. ${faults.join(" ")}`);
      const { meshAs3mf } = await import("./writers/3mf.ts");
      return { chunks: meshAs3mf(mesh, unit ?? "mm", faults.length > 0 ? "surface" : "model"), notes };
    }
  }
}

function stlNotes({ colors }: Mesh, { isFar, shift }: Placement): string[] {
  return [
    ...(colors ? ["STL has no colours; PLY, OBJ, OFF, GLB and 3MF keep them."] : []),
    ...(isFar ? [`STL cannot hold coordinates this large. Add (${shift.join(", ")}) to get them back.`] : []),
  ];
}

/** How many times each format that is written piece by piece walks the pieces. */
const WALKS: Partial<Record<MeshFormat, number>> = { ply: 2, off: 2, obj: 3, stl: 1 };

/** As `encodeMesh`. GLB and 3MF need the whole mesh in memory, and the others one piece at a time. */
export async function encodePieces(
  given: PiecedMesh,
  format: MeshFormat,
  options: EncodeOptions,
  onFraction: (fraction: number) => void,
): Promise<Encoded> {
  let done = 0;
  const mesh: PiecedMesh = {
    ...given,
    *pieces() {
      for (const piece of given.pieces()) {
        onFraction(done / given.triangleCount / (WALKS[format] ?? 10));
        done += piece.triangles.length / 3;
        yield piece;
      }
    },
  };
  if (format === "glb" || format === "3mf") return encodeMesh(gatherMesh(mesh), format, options);
  const writers = await import("./writers/pieced.ts");
  const write = {
    ply: writers.piecesAsPly,
    off: writers.piecesAsOff,
    obj: writers.piecesAsObj,
    stl: writers.piecesAsStl,
  }[format];
  const placement = placementOf(mesh.sample);
  return {
    chunks: write(mesh, placement, options.ascii ?? false),
    notes: format === "stl" ? stlNotes(mesh.sample, placement) : [],
  };
}

/** Every point, in order, at full precision. */
export async function encodeCloud(
  cloud: Cloud,
  format: CloudOutputFormat,
  options: EncodeOptions = {},
): Promise<Encoded> {
  const notes: string[] = [];
  if (cloud.scans?.length && !cloud.normals) {
    notes.push("Scanner positions are not kept in this format. Estimated normals would keep the side that was seen.");
  }
  if (format === "xyz" && cloud.classes?.some((value) => value > 0)) notes.push("XYZ has no classes; PLY keeps them.");
  return { chunks: format === "ply" ? cloudAsPly(cloud, options.ascii ?? false) : cloudAsXyz(cloud), notes };
}
