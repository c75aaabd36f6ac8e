// The unit disc with a core of radius 0.5, in curved triangles of order 4.
// Mesh it with: gmsh -2 two_materials.geo

SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Circle(2) = {0, 0, 0, 0.5};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};

Mesh.MeshSizeMin = 0.45;
Mesh.MeshSizeMax = 0.45;
Mesh.ElementOrder = 4;

Physical Curve("rim", 1) = {1};
Physical Surface("coat", 1) = {1};
Physical Surface("core", 2) = {2};
