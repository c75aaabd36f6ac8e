// A heat sink of 40 x 40 mm with four fins, on a pedestal for a chip of 14 x 14 mm.
// Write the STEP file with: gmsh -parse_and_exit heat_sink.geo

SetFactory("OpenCASCADE");
Box(1) = {-20, -20, 0, 40, 40, 6};
Box(2) = {-7, -7, -3, 14, 14, 3};
For i In {0:3}
  Box(3 + i) = {-20 + 12 * i, -20, 6, 4, 40, 24};
EndFor
BooleanUnion(7) = {Volume{1}; Delete;}{Volume{2:6}; Delete;};
Save "heat_sink.step";
