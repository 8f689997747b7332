"""Open3D's screened Poisson, for comparison: poisson.py CLOUD MESH DEPTH."""

import sys

from open3d import geometry, io

points = io.read_point_cloud(sys.argv[1])
if not points.has_normals():
    points.estimate_normals()
    points.orient_normals_consistent_tangent_plane(15)
surface, _ = geometry.TriangleMesh.create_from_point_cloud_poisson(points, depth=int(sys.argv[3]))
io.write_triangle_mesh(sys.argv[2], surface)
