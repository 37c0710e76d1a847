find_package(PkgConfig REQUIRED)
pkg_check_modules(BULLET REQUIRED bullet-float64)

cleave_library(rigid
  SOURCES bullet_body.cpp convex_decomposition.cpp convex_hull.cpp dynamics_world.cpp engine.cpp fragment.cpp
    fragment_shape.cpp hertz.cpp hull_collider.cpp impact.cpp narrow_phase.cpp screening.cpp step_size.cpp world.cpp
  PUBLIC cleave_physics PRIVATE fmt::fmt ${BULLET_LINK_LIBRARIES})
target_include_directories(cleave_rigid SYSTEM PRIVATE ${BULLET_INCLUDE_DIRS})
target_compile_options(cleave_rigid PRIVATE ${BULLET_CFLAGS_OTHER})
