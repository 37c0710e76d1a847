cleave_library(jit COLD SOURCES cache.cpp cpp.cpp dot.cpp header.cpp jit.cpp llvm_ir.cpp machine_code.cpp
  PUBLIC cleave_math cleave_plan cleave_system PRIVATE fmt::fmt ${CLEAVE_LLVM_LIBRARY})
target_include_directories(cleave_jit SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
