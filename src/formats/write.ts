import type { Cloud } from "../cloud/cloud.ts";
import { InputError } from "../errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { placementOf } from "./writers/placement.ts";
import { cloudAsPly, meshAsPly } from "./writers/ply.ts";
import type { Unit } from "./writers/units.ts";
import { cloudAsXyz } from "./writers/xyz.ts";

export { UNITS, type Unit } from "./writers/units.ts";

/** Each format is named by its extension. */
export const MESH_FORMATS = ["ply", "obj", "stl", "off", "glb", "3mf"] as const;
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
}

export async function encodeMesh(mesh: Mesh, format: MeshFormat, options: EncodeOptions = {}): Promise<Encoded> {
  const { ascii = false, unit } = options;
  if (mesh.triangles.length === 0) throw new InputError("The mesh has no triangles.");
  switch (format) {
    case "ply":
      return { chunks: meshAsPly(mesh, ascii), notes: [] };
    case "obj":
      return { chunks: (await import("./writers/obj.ts")).meshAsObj(mesh), notes: [] };
    case "off":
      return { chunks: (await import("./writers/off.ts")).meshAsOff(mesh), notes: [] };
    case "stl": {
      const placement = placementOf(mesh);
      const notes = mesh.colors ? ["STL has no colours; PLY, OBJ, OFF, GLB and 3MF keep them."] : [];
      if (placement.isFar) {
        notes.push(`STL cannot hold coordinates this large. Add (${placement.shift.join(", ")}) to get them back.`);
      }
      return { chunks: (await import("./writers/stl.ts")).meshAsStl(mesh, placement, ascii), notes };
    }
    case "glb":
      return { chunks: [await (await import("./writers/glb.ts")).meshAsGlb(mesh, unit ?? "m")], notes: [] };
    case "3mf": {
      const notes = unit ? [] : ["The 3MF file says that its unit is the millimetre; --unit sets another."];
      return { chunks: (await import("./writers/3mf.ts")).meshAs3mf(mesh, unit ?? "mm"), notes };
    }
  }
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
