import type { Pool } from "../../src/compute/pool.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { simplifyMesh } from "../../src/finish/simplify.ts";
import { downloadMesh, uploadMesh } from "../../src/mesh/heap-mesh.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Control } from "../../src/report.ts";

/** Each rung has this many times fewer triangles than the one above. */
const STEP = 3;

/**
 * A full mesh and ever lighter copies of it, made as they are needed. A budget is met from the nearest rung above it,
 * so following a slider costs time in proportion to the budget, not to the full mesh.
 */
export class Ladder {
  private readonly rungs: Mesh[];

  constructor(
    readonly key: string,
    full: Mesh,
  ) {
    this.rungs = [full];
  }

  async within(budget: number, simplify: (mesh: Mesh, budget: number) => Promise<Mesh>): Promise<Mesh> {
    const full = this.rungs[0].triangles.length / 3;
    if (full <= budget) return this.rungs[0];
    let rung = 0;
    for (; full / STEP ** (rung + 1) > budget; rung++) {
      this.rungs[rung + 1] ??= await simplify(this.rungs[rung], Math.ceil(full / STEP ** (rung + 1)));
    }
    return simplify(this.rungs[rung], budget);
  }
}

export function simplified(pool: Pool, mesh: Mesh, budget: number, { signal }: Control): Promise<Mesh> {
  return withWorkspace(pool, { signal }, async (work) =>
    downloadMesh(work, await work.stage("decimate", simplifyMesh, await uploadMesh(work, mesh), budget)),
  );
}
