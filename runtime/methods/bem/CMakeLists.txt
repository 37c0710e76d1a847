find_library(OPENBLAS openblas REQUIRED)

cleave_library(bem OWN_FLAGS SOURCES
  assembler.cpp blas.cpp breakable_piece.cpp cholesky.cpp coarse_body.cpp coarse_frame.cpp coarse_surface.cpp contour.cpp
  crack.cpp disc.cpp elastostatics.cpp fine_body.cpp fine_displacement.cpp fracture.cpp front.cpp growth.cpp
  initiation.cpp intensity.cpp interior_field.cpp loads.cpp loops_scalar.cpp loops_vector.cpp marker_motion.cpp
  quadrature.cpp recorder.cpp resolution.cpp segment.cpp setup.cpp sheet.cpp sheet_extension.cpp
  surface_stress.cpp voxel_set.cpp
  PUBLIC cleave_physics PRIVATE cleave_level_set cleave_meshing fmt::fmt ${CMAKE_DL_LIBS})
# OpenBLAS is not linked: blas.cpp loads it on first use, from this folder unless the system finds it by itself.
cmake_path(GET OPENBLAS PARENT_PATH openblas_folder)
target_compile_definitions(cleave_bem PRIVATE "CLEAVE_OPENBLAS_FOLDER=\"${openblas_folder}\"")
target_compile_options(cleave_bem PRIVATE -fno-math-errno)
set_source_files_properties(loops_scalar.cpp PROPERTIES COMPILE_OPTIONS "-fno-tree-vectorize;-Wno-unknown-pragmas")
set_source_files_properties(loops_vector.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fopenmp-simd;-ffp-contract=fast")
