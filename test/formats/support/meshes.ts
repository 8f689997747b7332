import type { Mesh } from "../../../src/mesh/mesh.ts";
import type { Vector3 } from "../../../src/vector.ts";

type Surface = (u: number, v: number) => { position: Vector3; normal: Vector3 };

/** Two triangles for each cell of a grid over the unit square, whose sides are joined if it wraps. */
function gridMesh(columns: number, rows: number, wraps: boolean, surface: Surface): Mesh {
  const [width, height] = wraps ? [columns, rows] : [columns + 1, rows + 1];
  const positions = new Float32Array(3 * width * height);
  const normals = new Float32Array(3 * width * height);
  const triangles = new Uint32Array(6 * columns * rows);
  const index = (column: number, row: number) => (row % height) * width + (column % width);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const { position, normal } = surface(column / columns, row / rows);
      positions.set(position, 3 * index(column, row));
      normals.set(normal, 3 * index(column, row));
      if (column === columns || row === rows) continue;
      const [a, b, c, d] = [
        index(column, row),
        index(column + 1, row),
        index(column + 1, row + 1),
        index(column, row + 1),
      ];
      triangles.set([a, b, c, a, c, d], 6 * (row * columns + column));
    }
  }
  return { origin: [0, 0, 0], positions, normals, triangles };
}

/** A ring of radius `scale` round the z axis. */
export function torus(columns: number, rows: number, tube = 0.3, scale = 1): Mesh {
  return gridMesh(columns, rows, true, (u, v) => {
    const [cosU, sinU, cosV, sinV] = [u, v].flatMap((turns) => [
      Math.cos(2 * Math.PI * turns),
      Math.sin(2 * Math.PI * turns),
    ]);
    const reach = scale * (1 + tube * cosV);
    return { position: [reach * cosU, reach * sinU, scale * tube * sinV], normal: [cosV * cosU, cosV * sinU, sinV] };
  });
}

/** The unit square, flat. */
export function sheet(cells: number): Mesh {
  return gridMesh(cells, cells, false, (u, v) => ({ position: [u, v, 0], normal: [0, 0, 1] }));
}

export function painted(mesh: Mesh): Mesh {
  return { ...mesh, colors: Uint8Array.from(mesh.normals, (value) => Math.round(127.5 * (value + 1))) };
}

/** The meshes side by side along x. */
export function joined(meshes: Mesh[], spacing = 3): Mesh {
  let vertices = 0;
  const triangles = meshes.flatMap((mesh) => {
    vertices += mesh.positions.length / 3;
    return [...mesh.triangles].map((vertex) => vertex + vertices - mesh.positions.length / 3);
  });
  return {
    origin: [0, 0, 0],
    positions: new Float32Array(
      meshes.flatMap((mesh, part) => [...mesh.positions].map((value, at) => value + (at % 3 ? 0 : part * spacing))),
    ),
    normals: new Float32Array(meshes.flatMap((mesh) => [...mesh.normals])),
    triangles: new Uint32Array(triangles),
  };
}
