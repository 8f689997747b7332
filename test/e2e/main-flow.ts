import { checkMesh } from "../support/mesh-invariants.ts";
import { expect, readObj, TUBE, torusRows, writeInput } from "./support.ts";

/** Open, edit, undo, reconstruct, cancel, reconstruct, export, and a bad file: the same in a browser and in Electron. */
export async function mainFlow(app) {
  const { page } = app;
  await app.open(writeInput("torus.xyz", torusRows()));
  await expect(app.fact("Scan", "points")).toHaveText("3,600");
  await expect.poll(() => app.redShare()).toBeGreaterThan(0.1);
  const whole = await app.redShare();

  await app.press("Box Selection");
  await app.drag([0.5, 0.2], [0.99, 0.8]);
  await app.press("Delete");
  expect(await app.count("Scan", "points")).toBeLessThan(2200);
  expect(await app.redShare()).toBeLessThan(0.65 * whole);
  await app.press("Undo");
  await expect(app.fact("Scan", "points")).toHaveText("3,600");
  expect(await app.redShare()).toBe(whole);

  await app.reconstructAndCancel();
  await expect(app.region("Report")).toBeHidden();
  await expect(page.getByRole("alert")).toBeHidden();

  await app.reconstruct();
  await expect(page.getByText("Auto chose closed")).toBeVisible();
  await expect(app.fact("Report", "watertight")).toHaveText("yes");
  // The points are hidden now, so what is red is the mesh.
  await expect(page.getByRole("radio", { name: "Mesh", exact: true })).toBeChecked();
  const shown = await app.redShare();
  expect(shown / whole).toBeGreaterThan(0.8);
  expect(shown / whole).toBeLessThan(1.2);

  const mesh = readObj(await app.exported("OBJ"));
  checkMesh(mesh, { closed: true, parts: 1, euler: 0 });
  expect(mesh.triangles.length / 3).toBe(await app.count("Report", "triangles"));
  let farthest = 0;
  for (let at = 0; at < mesh.positions.length; at += 3) {
    const [x, y, z] = mesh.positions.subarray(at, at + 3);
    farthest = Math.max(farthest, Math.abs(Math.hypot(Math.hypot(x, y) - 1, z) - TUBE));
  }
  expect(farthest).toBeLessThan(0.005);

  const header =
    "ply\nformat binary_little_endian 1.0\nelement vertex 1000\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
  await app.choose(writeInput("cut-short.ply", `${header}too few bytes`));
  await expect(page.getByRole("alert")).toContainText(/cut-short\.ply: .*1,?000/);
  await expect(page.getByRole("heading", { name: "torus.xyz" })).toBeVisible();
  expect(await app.redShare()).toBe(shown);
}
