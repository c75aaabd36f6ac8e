// The plate (-2,2) x (-1,1) with a hole of radius 0.4, in quadrilaterals.
// Mesh it with: gmsh -2 plate_with_hole.geo

radius = 0.4;
coarse = 0.4;
fine = 0.14;

Point(1) = {-2, -1, 0, coarse};
Point(2) = {2, -1, 0, coarse};
Point(3) = {2, 1, 0, coarse};
Point(4) = {-2, 1, 0, coarse};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0, 0, 0};
Point(6) = {radius, 0, 0, fine};
Point(7) = {0, radius, 0, fine};
Point(8) = {-radius, 0, 0, fine};
Point(9) = {0, -radius, 0, fine};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Circle(7) = {8, 5, 9};
Circle(8) = {9, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};
Recombine Surface{1};
Mesh.Smoothing = 10;

Physical Curve("left", 1) = {4};
Physical Curve("right", 2) = {2};
Physical Curve("sides", 3) = {1, 3};
Physical Curve("hole", 4) = {5:8};
Physical Surface("plate", 1) = {1};
