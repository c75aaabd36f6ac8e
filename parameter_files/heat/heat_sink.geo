// A heat sink of 40 x 40 mm with four fins, on a pedestal for a chip of 14 x 14 mm.
// Write the STEP file with: gmsh -parse_and_exit heat_sink.geo

SetFactory("OpenCASCADE");
Box(1) = {-20, 0, -20, 40, 6, 40};
Box(2) = {-7, -3, -7, 14, 3, 14};
For i In {0:3}
  Box(3 + i) = {-20 + 12 * i, 6, -20, 4, 24, 40};
EndFor
BooleanUnion(7) = {Volume{1}; Delete;}{Volume{2:6}; Delete;};
Save "heat_sink.step";
