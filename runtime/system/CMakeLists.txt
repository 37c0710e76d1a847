find_package(TBB REQUIRED)

cleave_library(system SOURCES
  atomic_file.cpp cache_file.cpp cancellation.cpp installation.cpp interruption.cpp parallel.cpp process.cpp
  spelling.cpp temporary.cpp text_file.cpp warn.cpp
  cgroup.cpp fork_join.cpp memory.cpp thread_pool.cpp
  PUBLIC cleave_gmap PRIVATE fmt::fmt TBB::tbb)
