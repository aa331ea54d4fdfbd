// Koyna dam alone, in metres. The water, and the rock if it is flexible, are built round it.
size = 2.5;
fine = size / 5;  // at the heel and the change of slope, where stress is singular

Point(1) = {0, 0, 0, fine};
Point(2) = {70, 0, 0, 2 * size};
Point(3) = {19.25, 66.5, 0, fine};
Point(4) = {14.8, 103, 0, size};
Point(5) = {0, 103, 0, size};
Point(6) = {0, 40, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 1};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Surface("dam") = {1};
Physical Curve("base") = {1};
