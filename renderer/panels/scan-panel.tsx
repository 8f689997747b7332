import { useRef } from "preact/hooks";
import { pointCount } from "../../src/cloud/cloud.ts";
import { type CoordinateSystem, systemName, unitName } from "../../src/cloud/system.ts";
import { counted, grouped } from "../../src/wording.ts";
import { dialog } from "../state/display.ts";
import { sizeInWords } from "../state/exporting.ts";
import { standsOnTable, uprightHalf } from "../state/orientation.ts";
import { options, placing, removedCount, type Scan } from "../state/store.ts";
import { withUnit } from "../state/units.ts";
import { Facts, Remarks } from "./controls.tsx";

const SAMPLED =
  "The scan is too large to hold, so this is an even sample of it. Crop and preview here; Export meshes every point.";

function systemRows(system?: CoordinateSystem): { label: string; value: string }[] {
  const [unit, heights] = [unitName(system), system?.heightUnit?.name];
  const units = heights && heights !== unit ? [unit, `heights: ${heights}`].filter(Boolean).join(", ") : unit;
  const rows = [
    ["system", systemName(system)?.replaceAll("_", " ")],
    ["unit", units],
  ] as const;
  return rows.flatMap(([label, value]) => (value ? [{ label, value }] : []));
}

export function ScanPanel({ cloud, drawn, invalid, notes, warnings, columns, tickets, folder, sampledFrom }: Scan) {
  // A scan that is drawn aside to be placed makes nothing larger.
  const half = useRef(drawn.half);
  if (!placing.value) half.current = standsOnTable.value ? uprightHalf.value : drawn.half;
  const holds = [
    cloud.colors && "colours",
    cloud.normals && "normals",
    cloud.classes && "classes",
    cloud.faces && counted(cloud.faces.length / 3, "face"),
    cloud.scans?.length && counted(cloud.scans.length, "scanner position"),
  ];
  const gone = [
    removedCount.value > 0 && `${grouped(removedCount.value)} deleted`,
    invalid > 0 && `${grouped(invalid)} invalid`,
  ].filter(Boolean);
  const rows = [
    {
      label: "points",
      value: grouped(pointCount(cloud) - removedCount.value) + (gone.length > 0 ? ` (${gone.join(", ")})` : ""),
    },
    ...(sampledFrom ? [{ label: "sampled from", value: grouped(sampledFrom) }] : []),
    {
      label: "size",
      value: `about ${withUnit(sizeInWords(half.current.map((length) => 2 * length * options.value.scale)))}`,
    },
    { label: "has", value: holds.filter(Boolean).join(", ") || "positions only" },
    ...systemRows(cloud.system),
  ];
  function correctColumns(): void {
    if (columns) dialog.value = { kind: "columns", tickets, folder, columns };
  }
  return (
    <section aria-label="Scan">
      <div class="row">
        <h2 class="grow">Scan</h2>
        {columns && (
          <button type="button" class="link" onClick={correctColumns}>
            Change columns…
          </button>
        )}
      </div>
      <Facts rows={columns ? [...rows, { label: "columns", value: columns.replaceAll(",", ", ") }] : rows} />
      <Remarks notes={sampledFrom ? [SAMPLED, ...notes] : notes} warnings={warnings} />
    </section>
  );
}
