cmake_minimum_required(VERSION 3.22)
project(failtime VERSION 0.1.0 DESCRIPTION "Reliability of dynamic fault trees and block diagrams" LANGUAGES CXX)

option(FAILTIME_TESTS "Build the tests" OFF)
option(FAILTIME_MPI "Build failtime-mpi, which mpirun needs" OFF)
option(FAILTIME_PYTHON "Build the Python module; pip does that" OFF)
option(FAILTIME_FUZZ "Build the libFuzzer targets; scripts/fuzz does that" OFF)
option(FAILTIME_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The same objects go into the program, the shared library and the Python module.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# Most of a file's compile time goes into the headers that it shares with its neighbours.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile several files as one")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12 CACHE STRING "How many files are compiled as one")

include(cmake/Dependencies.cmake)

add_library(failtime_options INTERFACE)
target_compile_options(failtime_options INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Werror=switch $<$<BOOL:${FAILTIME_WERROR}>:-Werror>)
# In a batch, GCC would take a file for a header, and the names of its neighbours for its own.
target_compile_options(failtime_options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wshadow=local -Wno-subobject-linkage>)
# GCC 12 reports overlapping copies inside std::string that cannot happen (its bug 105329).
target_compile_options(failtime_options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
target_link_libraries(failtime_options INTERFACE fmt::fmt Threads::Threads)

include(cmake/Folders.cmake)
add_executable(failtime cli/main.cpp)
target_link_libraries(failtime PRIVATE failtime_cli failtime_options)

include(cmake/Notices.cmake)
if(FAILTIME_PYTHON)
  add_subdirectory(python)
  if(SKBUILD)
    return()
  endif()
endif()

file(CONFIGURE OUTPUT library.cpp CONTENT "")
add_library(failtime_library SHARED "${CMAKE_BINARY_DIR}/library.cpp")
target_link_libraries(failtime_library PRIVATE failtime_api)
target_link_options(failtime_library PRIVATE
  LINKER:--no-undefined "LINKER:--whole-archive,$<TARGET_FILE:failtime_api>,--no-whole-archive")
target_include_directories(failtime_library INTERFACE $<BUILD_INTERFACE:${CMAKE_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(failtime_library INTERFACE cxx_std_20)
set_target_properties(failtime_library PROPERTIES OUTPUT_NAME failtime EXPORT_NAME failtime VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(FAILTIME_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_executable(failtime-mpi cli/mpi/main.cpp)
  target_link_libraries(failtime-mpi PRIVATE failtime_cli failtime_options MPI::MPI_CXX)
  add_dependencies(failtime failtime-mpi)
endif()

add_executable(failtime_example EXCLUDE_FROM_ALL example/study.cpp)
target_link_libraries(failtime_example PRIVATE failtime_library failtime_options)

include(cmake/Install.cmake)
add_subdirectory(bench)
if(FAILTIME_FUZZ OR FAILTIME_TESTS)
  add_library(failtime_fuzz_targets STATIC fuzz/targets.cpp)
  target_include_directories(failtime_fuzz_targets PUBLIC fuzz)
  target_link_libraries(failtime_fuzz_targets PRIVATE failtime_cli failtime_options Boost::headers)
endif()
if(FAILTIME_FUZZ)
  add_subdirectory(fuzz)
endif()
if(FAILTIME_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
