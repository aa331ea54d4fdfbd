// Koyna dam in two zones of quadrilaterals, with its own water in triangles; in metres.
depth = 91.75;
reach = 60;  // of the meshed water; an endless channel carries on from there

Point(1) = {0, 0, 0, 2};
Point(2) = {70, 0, 0, 4};
Point(3) = {19.25, 66.5, 0, 1};
Point(4) = {14.8, 103, 0, 3};
Point(5) = {0, 103, 0, 3};
Point(6) = {0, depth, 0, 1};
Point(7) = {0, 66.5, 0, 3};
Point(8) = {-reach, depth, 0, 9};
Point(9) = {-reach, 0, 0, 9};
For i In {1:6}
  Line(i) = {i, i + 1};
EndFor
Line(7) = {7, 1};
Line(8) = {3, 7};
Line(9) = {6, 8};
Line(10) = {8, 9};
Line(11) = {9, 1};

Curve Loop(1) = {1, 2, 8, 7};
Curve Loop(2) = {3:6, -8};
Curve Loop(3) = {9:11, -7, -6};  // the dam's own lines, so that the nodes match
For i In {1:3}
  Plane Surface(i) = {i};
EndFor
Recombine Surface {1, 2};

Physical Surface("body") = {1};
Physical Surface("neck") = {2};
Physical Surface("lake") = {3};
Physical Curve("rock contact") = {1};
