find_package(LLVM 19.1 REQUIRED CONFIG)

cleave_library(backend SOURCES cache.cpp cpp.cpp dot.cpp header.cpp jit.cpp llvm_ir.cpp machine_code.cpp
  PUBLIC cleave_plan PRIVATE cleave_files fmt::fmt LLVM)
target_include_directories(cleave_backend SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
