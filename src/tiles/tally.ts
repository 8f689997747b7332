// One report from those of the tiles. Each tile counts by the points in its own box, so overlaps count once.

import { pointCount } from "../cloud/cloud.ts";
import type { Flaws } from "../normals/evidence.ts";
import { worstPlaces } from "../places.ts";
import type { FitReport, Report } from "../report.ts";
import type { Tile } from "./store.ts";
import type { MeshedTile } from "./tiler.ts";

type Row = Pick<MeshedTile, "report" | "flaws" | "cell" | "gap" | "specks" | "tunnels"> & {
  own: number;
  /** Of the tile's points, the share that are its own. */
  share: number;
  strays: number;
};

export type Tallied = Omit<FitReport, "seconds"> & Pick<Report, "cell" | "gap" | "specks" | "tunnels">;

export class Tally {
  private readonly rows: Row[] = [];

  add({ cloud, isOwn, own }: Tile, { report, flaws, cell, gap, specks, tunnels, strays }: MeshedTile): void {
    const ownStrays = strays.filter((point) => isOwn[point]).length;
    this.rows.push({
      report,
      flaws,
      cell,
      gap,
      specks,
      tunnels,
      own,
      share: own / pointCount(cloud),
      strays: ownStrays,
    });
  }

  /** `dropped` are the points that went into no tile. */
  report(given: number, dropped: Omit<FitReport["points"], "given" | "used">): Tallied {
    const { rows } = this;
    const sum = (count: (row: Row) => number): number =>
      Math.round(rows.reduce((total, row) => total + count(row) * row.share, 0));
    const duplicates = dropped.duplicates + sum(({ report }) => report.points.duplicates);
    const strays = rows.reduce((total, row) => total + row.strays, dropped.strays);
    const unused = dropped.unused + sum(({ report }) => report.points.unused);
    const { surface, method, kernel, shape } = rows[0].report;
    const sources = rows.map(({ report }) => report.normals);
    return {
      points: { given, used: given - duplicates - strays - unused, duplicates, strays, unused },
      surface,
      normals: sources.every((source) => source === sources[0]) ? sources[0] : mixedSource(sources),
      spacing: this.median(({ report }) => report.spacing),
      noise: this.median(({ report }) => report.noise),
      smoothing: this.median(({ report }) => report.smoothing),
      method,
      kernel,
      shape: shape && this.median(({ report }) => report.shape ?? shape),
      subdomains: sum(({ report }) => report.subdomains),
      centres: sum(({ report }) => report.centres),
      warnings: this.warnings(),
      cell: this.median(({ cell }) => cell),
      gap: rows[0].gap && this.median(({ gap }) => gap ?? 0),
      specks: sum(({ specks }) => specks),
      tunnels: sum(({ tunnels }) => tunnels),
    };
  }

  get flaws(): Flaws | undefined {
    const rows = this.rows.flatMap(({ flaws, own }) => (flaws ? [{ flaws, own }] : []));
    const total = rows.reduce((sum, { own }) => sum + own, 0);
    if (total === 0) return undefined;
    const mean = (share: (flaws: Flaws) => number): number =>
      rows.reduce((sum, { flaws, own }) => sum + share(flaws) * own, 0) / total;
    return {
      ...rows[0].flaws,
      tangled: mean(({ tangled }) => tangled),
      ending: mean(({ ending }) => ending),
      apart: mean(({ apart }) => apart),
      places: worstPlaces(rows.flatMap(({ flaws }) => flaws.places)),
    };
  }

  /** Each kind of warning once, with the figures of the first tile that had it. Doubts are judged on all tiles together. */
  private warnings(): string[] {
    const kinds = new Map<string, string[]>();
    for (const { report } of this.rows) {
      for (const warning of report.warnings) {
        if (report.doubts?.some(({ message }) => message === warning)) continue;
        const kind = warning.replace(/[\d.,]+/g, "");
        kinds.set(kind, [...(kinds.get(kind) ?? []), warning]);
      }
    }
    return [...kinds.values()].map(
      ([first, ...rest]) => `${first} (In ${rest.length + 1} of ${this.rows.length} tiles.)`,
    );
  }

  private median(value: (row: Row) => number): number {
    let left = this.rows.reduce((sum, { own }) => sum + own, 0) / 2;
    const middle = this.rows
      .toSorted((a, b) => value(a) - value(b))
      .find(({ own }) => {
        left -= own;
        return left <= 0;
      });
    return value(middle ?? this.rows[0]);
  }
}

function mixedSource(sources: FitReport["normals"][]): FitReport["normals"] {
  return sources.includes("file") || sources.includes("repaired") ? "repaired" : "estimated";
}
