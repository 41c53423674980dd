// A ball in a box, in tetrahedra of one size, for `divcurl bench unstructured`.
// gmsh -3 ball.geo gives about 735,000 of them.
DefineConstant[ h = 0.035 ];
SetFactory("OpenCASCADE");
Box(1) = {-1, -1, -1, 2, 2, 2};
Sphere(2) = {0, 0, 0, 0.4};
BooleanFragments{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume("ball", 1) = {2};
Physical Volume("around", 2) = {3};
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;
Mesh.Algorithm3D = 10; // HXT, the quickest
Mesh.Binary = 1;
