find_library(OPENBLAS openblas REQUIRED)

cleave_library(bem OWN_FLAGS SOURCES
  assembler.cpp cholesky.cpp coarse.cpp contour.cpp crack.cpp elastostatics.cpp fields.cpp fine_body.cpp fracture.cpp
  growth.cpp initiation.cpp specimen.cpp intensity.cpp loops_scalar.cpp loops_vector.cpp playback.cpp quadrature.cpp segment.cpp setup.cpp sheet.cpp
  voxel_set.cpp
  PUBLIC cleave_physics PRIVATE cleave_level_set cleave_meshing fmt::fmt ${OPENBLAS})
target_compile_options(cleave_bem PRIVATE -fno-math-errno)
set_source_files_properties(loops_scalar.cpp PROPERTIES COMPILE_OPTIONS "-fno-tree-vectorize;-Wno-unknown-pragmas")
set_source_files_properties(loops_vector.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fopenmp-simd;-ffp-contract=fast")
