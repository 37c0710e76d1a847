# None of these includes another.
add_subdirectory(tearing)
add_subdirectory(fem)
add_subdirectory(sph)
add_subdirectory(bem)
add_subdirectory(detail)
