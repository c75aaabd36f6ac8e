// A block of 80 x 50 x 20 mm with a bore of 24 mm.
// Write the STEP file with: gmsh -parse_and_exit block_with_bore.geo

SetFactory("OpenCASCADE");
Box(1) = {-40, -25, 0, 80, 50, 20};
Cylinder(2) = {0, 0, 0, 0, 0, 20, 12};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Save "block_with_bore.step";
