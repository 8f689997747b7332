import type { LocalSystems, SiteColumns, SiteTree } from "../../compute/generated.ts";
import { Doubles, Integers } from "../../compute/span.ts";
import { pass, type Steps } from "../../compute/steps.ts";
import { LIGHT, type Workspace } from "../../compute/workspace.ts";
import { SUMMED_KERNELS } from "./model.ts";
import type { Trend } from "./trend.ts";

const LEAF_SITES = 12;

/** Ranks `count` of the sites from coarse to fine: after the leading ones, each is the farthest from all before it. */
export function* rankedTree(work: Workspace, sites: SiteColumns, leading: number[], count: number): Steps<SiteTree> {
  const leaves = 2 ** Math.max(Math.ceil(Math.log2(sites.count / LEAF_SITES)), 0);
  const tree = work.record("SiteTree", {
    sites,
    order: work.allocate(Integers, sites.count),
    leaves,
    boxes: work.allocate(Doubles, 12 * leaves),
    ranks: work.allocate(Integers, sites.count),
    firstRanks: work.allocate(Integers, 2 * leaves),
    gaps: work.allocate(Doubles, sites.count),
    widestGaps: work.allocate(Doubles, 2 * leaves),
  });
  work.kernels.plantSiteTree(tree);
  const leaders = work.copy(Integers, leading);
  // Each rank depends on the last, so a pass is one chunk.
  for (let first = 0; first < count; first += LIGHT) {
    yield pass(work, "rankSites", Math.min(count - first, LIGHT), LIGHT, tree, first, leaders, leading.length);
  }
  return tree;
}

/** What the kernels need to fit small parts of a system. The tree has ranked the trend's anchors first. */
export function localSystems(work: Workspace, trend: Trend, tree: SiteTree, ridge: number): LocalSystems {
  return work.record("LocalSystems", {
    radial: SUMMED_KERNELS.indexOf(trend.basis.kernel),
    numbers: work.copy(Doubles, [trend.basis.shape ** 2, ridge]),
    tree,
    anchorCount: trend.anchors.length,
    anchored: trend.anchor(work, trend.points, tree.sites, ridge),
  });
}
