# Finds LLVM 19, which every test runs on, or else the newest that the back end is written for.
# -DLLVM_DIR=... chooses one.
# Sets LLVM_INCLUDE_DIRS, LLVM_TOOLS_BINARY_DIR and CLEAVE_LLVM_LIBRARY.

set(oldest_llvm 15)
set(newest_llvm 22)

# LLVM's own package takes no range of versions, so the folders are listed here, the newest first.
set(llvm_folders)
foreach(version RANGE ${oldest_llvm} ${newest_llvm})
  list(PREPEND llvm_folders /usr/lib/llvm-${version} /usr/lib64/llvm${version} /usr/lib/llvm${version})
endforeach()
find_package(LLVM CONFIG QUIET HINTS /usr/lib/llvm-19 ${llvm_folders})

set(advice "install llvm-19-dev, or pass -DLLVM_DIR=<the folder of LLVMConfig.cmake>")
if(NOT LLVM_FOUND)
  message(FATAL_ERROR "Cleave needs LLVM ${oldest_llvm} to ${newest_llvm}, and none was found: ${advice}")
endif()
if(LLVM_VERSION_MAJOR LESS oldest_llvm OR LLVM_VERSION_MAJOR GREATER newest_llvm)
  set(found "${LLVM_PACKAGE_VERSION}")
  unset(LLVM_DIR CACHE) # so that the next attempt searches again
  message(FATAL_ERROR "Cleave needs LLVM ${oldest_llvm} to ${newest_llvm}, but found ${found}: ${advice}")
endif()

# By its path, so that a user's project can link Cleave::jit without LLVM's package, which needs a C compiler.
get_target_property(CLEAVE_LLVM_LIBRARY LLVM LOCATION)
file(REAL_PATH ${CLEAVE_LLVM_LIBRARY} CLEAVE_LLVM_LIBRARY) # the link to it is in the development package
