import { Floats, Integers, Vectors } from "../../compute/kernels/memory";
import { ScanSurface } from "./scan-surface";
import { Sight } from "./sight";

@unmanaged
export class PreparedScan {
  surface: ScanSurface;
  sight: Sight;
  /** The side of a square of which a few hundred cover the scan: the scale at which it is matched. */
  cell: f32;
  /** The points that may become probes, and how densely probes should lie round each, from 0 to 1. */
  candidates: Integers;
  weights: Floats;
  candidateCount: i32;
  /** Points of the surface in an order of which every beginning is spread evenly, but closer where the surface bends. */
  probes: Integers;
  probeCount: i32;
  /** The probes' normals, averaged over a part of a cell. The spare lane is the weight. */
  probeNormals: Vectors;
}
