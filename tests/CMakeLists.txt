find_package(doctest REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(failtime_tests ${sources})
target_include_directories(failtime_tests PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(failtime_tests PRIVATE failtime_cli failtime_api failtime_fuzz_targets failtime_options doctest::doctest nlohmann_json::nlohmann_json GSL::gsl pugixml::pugixml)
target_compile_definitions(failtime_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# The time goes into the code under test, so the tests themselves are compiled quickly.
target_compile_options(failtime_tests PRIVATE -O0)
set_source_files_properties(support/naive_solver.cpp support/brute_force.cpp support/formula_reader.cpp support/logic.cpp support/naive_repair.cpp
  PROPERTIES COMPILE_OPTIONS -O2)
string(REGEX MATCH "-fsanitize" sanitized "${CMAKE_CXX_FLAGS}")
set_source_files_properties(support/harness.cpp PROPERTIES COMPILE_DEFINITIONS
  "FAILTIME_ROOT=\"${CMAKE_SOURCE_DIR}\";FAILTIME_PROGRAM=\"${CMAKE_BINARY_DIR}/failtime\";FAILTIME_IS_SANITIZED=$<IF:$<BOOL:${sanitized}>,true,false>")
set_source_files_properties(cli/parallel_test.cpp PROPERTIES COMPILE_DEFINITIONS "FAILTIME_HAS_MPI=$<IF:$<BOOL:${FAILTIME_MPI}>,true,false>")
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(failtime_tests failtime)

# One test for each file. A file whose cases are all skipped reports itself skipped.
foreach(source IN LISTS sources)
  file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${source}")
  if(name MATCHES "^(.*)_test\\.cpp$")
    add_test(NAME "${CMAKE_MATCH_1}" COMMAND failtime_tests "--source-file=*/${name}")
    set_tests_properties("${CMAKE_MATCH_1}" PROPERTIES SKIP_REGULAR_EXPRESSION "test cases: +0 ")
  endif()
endforeach()
# The longest start first, so that no core waits at the end.
set_tests_properties(eval/simulation eval/integration eval/importance PROPERTIES COST 100)
