// One monolith of Koyna dam, 16 m wide, in tetrahedra; in metres. Its sides slide, as in plane strain.
size = 8;

Point(1) = {0, 0, 0, size};
Point(2) = {70, 0, 0, size};
Point(3) = {19.25, 66.5, 0, size / 2};
Point(4) = {14.8, 103, 0, size};
Point(5) = {0, 103, 0, size};
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
swept[] = Extrude {0, 0, 16} { Surface{1}; };  // the far side, the volume, then a surface for each line

Physical Volume("dam") = {swept[1]};
Physical Surface("base") = {swept[2]};
Physical Surface("symmetry") = {1, swept[0]};
