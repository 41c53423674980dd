// The ball of ball.geo, with about as many tetrahedra. They shrink towards its upper pole, where they
// are a hundred times smaller than in the far corners.
Include "ball.geo";
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (0.03 + 1.55 * sqrt(x^2 + y^2 + (z - 0.4)^2))", h);
Background Field = 1;
Mesh.MeshSizeMin = 0;
Mesh.MeshSizeMax = 4 * h;
Mesh.MeshSizeExtendFromBoundary = 0;
