"""Open3D's multiway registration, for comparison: multiway.py VOXEL MERGED SCAN...

Its recipe needs a first guess, so each pair gets one from Open3D's global registration: FPFH features and RANSAC.
"""

import itertools
import json
import resource
import sys

import numpy as np
from open3d import geometry, io, pipelines, utility
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

reg = pipelines.registration
utility.set_verbosity_level(utility.VerbosityLevel.Error)
voxel, clouds = float(sys.argv[1]), [io.read_point_cloud(path) for path in sys.argv[3:]]
fine = voxel / 3


def thinned(cloud, size):
    """The normals face away from the middle of the view, which suits the benchmark's shape."""
    thin = cloud.voxel_down_sample(size)
    thin.estimate_normals(geometry.KDTreeSearchParamHybrid(3 * size, 30))
    thin.orient_normals_consistent_tangent_plane(10)
    normals = np.asarray(thin.normals)
    normals *= np.sign(np.sum(normals * (np.asarray(thin.points) - thin.get_center())))
    return thin


rough = [thinned(cloud, voxel) for cloud in clouds]
close = [cloud.voxel_down_sample(fine) for cloud in clouds]
for cloud in close:
    cloud.estimate_normals(geometry.KDTreeSearchParamHybrid(3 * fine, 30))
features = [reg.compute_fpfh_feature(cloud, geometry.KDTreeSearchParamHybrid(5 * voxel, 100)) for cloud in rough]

fits, costs = {}, np.zeros((len(clouds), len(clouds)))
for a, b in itertools.combinations(range(len(clouds)), 2):
    checks = [reg.CorrespondenceCheckerBasedOnEdgeLength(0.9), reg.CorrespondenceCheckerBasedOnDistance(1.5 * voxel)]
    fit = reg.registration_ransac_based_on_feature_matching(
        rough[a], rough[b], features[a], features[b], True, 1.5 * voxel,
        reg.TransformationEstimationPointToPoint(), 3, checks, reg.RANSACConvergenceCriteria(100_000, 0.999),
    )
    for level, reach in ((rough, 1.5 * voxel), (close, fine)):
        fit = reg.registration_icp(level[a], level[b], reach, fit.transformation, reg.TransformationEstimationPointToPlane())
    if fit.fitness > 0.3:
        fits[a, b], costs[a, b] = fit.transformation, fit.inlier_rmse / fit.fitness

# The scans come in no order, so the best pairs stand in for the recipe's odometry.
order, parents = breadth_first_order(minimum_spanning_tree(costs), 0, directed=False)
poses = [np.eye(4) for _ in clouds]
for scan in order[1:]:
    parent = parents[scan]
    poses[scan] = poses[parent] @ (fits[scan, parent] if scan < parent else np.linalg.inv(fits[parent, scan]))
graph = reg.PoseGraph()
for pose in poses:
    graph.nodes.append(reg.PoseGraphNode(pose))
for (a, b), pose in fits.items():
    information = reg.get_information_matrix_from_point_clouds(close[a], close[b], fine, pose)
    graph.edges.append(reg.PoseGraphEdge(a, b, pose, information, uncertain=bool(parents[a] != b and parents[b] != a)))
reg.global_optimization(
    graph, reg.GlobalOptimizationLevenbergMarquardt(), reg.GlobalOptimizationConvergenceCriteria(),
    reg.GlobalOptimizationOption(max_correspondence_distance=fine, edge_prune_threshold=0.25, reference_node=0),
)

merged = geometry.PointCloud()
for scan in order:
    merged += clouds[scan].transform(graph.nodes[scan].pose)
io.write_point_cloud(sys.argv[2], merged)
print(json.dumps({"scans": [{"placed": at in order, "pose": node.pose.ravel().tolist()} for at, node in enumerate(graph.nodes)]}))
usage = resource.getrusage(resource.RUSAGE_SELF)
print(json.dumps({"maxRSS": usage.ru_maxrss, "userCPUTime": 1e6 * usage.ru_utime, "systemCPUTime": 1e6 * usage.ru_stime}), file=sys.stderr)
