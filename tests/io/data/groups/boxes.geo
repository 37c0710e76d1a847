// Gmsh 4.8 made boxes*.msh and boxes.inp from this, with the options that their names suggest.
SetFactory("OpenCASCADE");
Box(1)={0,0,0,1,1,1}; Box(2)={1,0,0,1,1,1}; BooleanFragments{Volume{1,2};Delete;}{}
Mesh.MeshSizeMin=2; Mesh.MeshSizeMax=2; Transfinite Curve{:}=2;
Physical Volume("soft",1)={1}; Physical Volume("all of it",2)={1,2};
Physical Surface("left",7)={-1}; Physical Surface("ends",1)={1,7};
Physical Curve("rim",3)={1,2}; Physical Point("tip",3)={9};
