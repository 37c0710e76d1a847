cleave_library(support SOURCES environment.cpp PUBLIC cleave_gmap fmt::fmt)
set_source_files_properties(environment.cpp PROPERTIES COMPILE_DEFINITIONS
  "CLEAVE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";CLEAVE_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

cleave_library(shapes OWN_FLAGS SOURCES shapes.cpp textured.cpp PUBLIC cleave_io)
target_compile_options(cleave_shapes PRIVATE -O2)

cleave_library(brittle SOURCES brittle.cpp solids.cpp PUBLIC cleave_jit cleave_run_tools cleave_shapes cleave_support)
