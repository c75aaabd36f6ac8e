// The unit ball in curved tetrahedra of order 2.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMin = 1.3;
Mesh.MeshSizeMax = 1.3;
Mesh.MinimumCurvePoints = 3;
Mesh.MinimumCirclePoints = 5;
Mesh.ElementOrder = 2;
Physical Surface("sphere", 1) = {1};
Physical Volume("ball", 1) = {1};
