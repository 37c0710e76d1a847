# A program with rules of its own, which needs only Cleave's map:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<where Cleave is installed> && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(Studs LANGUAGES CXX)

if(NOT TARGET Cleave::gmap)
  find_package(Cleave REQUIRED)
endif()

add_executable(studs main.cpp)
cleave_add_rules(studs studs.clv)
