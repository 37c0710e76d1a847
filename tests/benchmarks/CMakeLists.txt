find_package(benchmark REQUIRED)
find_package(OpenMesh REQUIRED)
find_path(CGAL_HEADERS CGAL/Generalized_map.h REQUIRED)

add_executable(cleave_benchmarks cgal.cpp cgal_tetrahedra.cpp cleave.cpp main.cpp openmesh.cpp tearing.cpp)
target_include_directories(cleave_benchmarks SYSTEM PRIVATE ${CGAL_HEADERS})
target_link_libraries(cleave_benchmarks PRIVATE cleave_jit cleave_run_tools cleave_shapes cleave_support benchmark::benchmark
  OpenMeshCore)
# The peers are templates, so they are compiled here: with the same view of the processor as the JIT has.
target_compile_options(cleave_benchmarks PRIVATE -O3 -march=native -ffp-contract=fast)
target_compile_definitions(cleave_benchmarks PRIVATE CGAL_DISABLE_GMP)

add_executable(cleave_reading_benchmark reading.cpp)
target_link_libraries(cleave_reading_benchmark PRIVATE cleave_shapes cleave_support)

add_executable(cleave_appearance_benchmark appearance.cpp)
target_link_libraries(cleave_appearance_benchmark PRIVATE cleave_jit cleave_shapes cleave_support)

add_executable(cleave_fracture_benchmark fracture/bem.cpp fracture/detail.cpp fracture/fem.cpp fracture/main.cpp
  fracture/shot.cpp fracture/sph.cpp)
target_link_libraries(cleave_fracture_benchmark PRIVATE cleave_brittle cleave_bem cleave_detail cleave_fem cleave_sph)
