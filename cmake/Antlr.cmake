# Checks that the ANTLR tool and runtime belong together, and defines antlr_generate().

find_library(ANTLR_RUNTIME NAMES libantlr4-runtime.a antlr4-runtime REQUIRED)
# A program starts sooner with the archive, but that cannot go into a shared library.
find_library(ANTLR_SHARED_RUNTIME antlr4-runtime REQUIRED)

if(ANTLR_JAR)
  find_package(Java COMPONENTS Runtime REQUIRED)
  set(antlr_tool "${Java_JAVA_EXECUTABLE}" -jar "${ANTLR_JAR}")
else()
  set(antlr_tool "${ANTLR_COMMAND}")
endif()

execute_process(COMMAND ${antlr_tool} OUTPUT_VARIABLE antlr_banner ERROR_VARIABLE antlr_banner)
if(NOT antlr_banner MATCHES "Version ([0-9]+\\.[0-9]+)")
  message(FATAL_ERROR "The ANTLR tool did not run: ${antlr_banner}")
endif()
set(antlr_tool_version "${CMAKE_MATCH_1}")

file(CONFIGURE OUTPUT antlr_version.cpp CONTENT [[
  #include <antlr4-runtime.h>
  #include <iostream>
  int main() {
    const std::string linked = antlr4::RuntimeMetaData::getRuntimeVersion();
  #ifdef ANTLRCPP_VERSION_MAJOR  // Some of the runtimes that have it return the names of macros as their version.
    std::cout << ANTLRCPP_VERSION_MAJOR << '.' << ANTLRCPP_VERSION_MINOR;
  #else
    std::cout << linked;
  #endif
  }]])
try_run(antlr_ran antlr_compiled "${CMAKE_BINARY_DIR}" "${CMAKE_BINARY_DIR}/antlr_version.cpp"
  CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${ANTLR_INCLUDE_DIR}"
  LINK_LIBRARIES "${ANTLR_RUNTIME}" Threads::Threads
  CXX_STANDARD 17
  COMPILE_OUTPUT_VARIABLE antlr_log
  RUN_OUTPUT_VARIABLE antlr_runtime_version)
if(NOT antlr_compiled OR NOT antlr_runtime_version MATCHES "^([0-9]+\\.[0-9]+)")
  message(FATAL_ERROR "The ANTLR runtime at ${ANTLR_RUNTIME} does not work: ${antlr_log}")
endif()
set(antlr_runtime_version "${CMAKE_MATCH_1}")

# The generated code changed its form in 4.10. That of 4.7 to 4.9 suits any of those runtimes, and is upgraded
# for a later one.
if(NOT antlr_tool_version VERSION_EQUAL antlr_runtime_version AND NOT
   (antlr_tool_version MATCHES "^4\\.[789]$" AND antlr_runtime_version VERSION_GREATER_EQUAL 4.7))
  message(FATAL_ERROR
    "The ANTLR tool is ${antlr_tool_version} but the C++ runtime is ${antlr_runtime_version}, which cannot run "
    "the code that this tool generates. Get the complete jar of ANTLR ${antlr_runtime_version} and configure with "
    "-DANTLR_JAR=/path/to/that.jar")
endif()
message(STATUS "ANTLR: tool ${antlr_tool_version}, runtime ${antlr_runtime_version}")

function(antlr_generate target grammar namespace)
  cmake_path(GET grammar STEM name)
  set(folder "${CMAKE_BINARY_DIR}/generated")
  set(sources "${folder}/${name}Lexer.cpp" "${folder}/${name}Parser.cpp")
  set(upgrade "")
  set(upgrader "${CMAKE_SOURCE_DIR}/cmake/UpgradeAntlrCode.cmake")
  if(antlr_tool_version VERSION_LESS 4.10 AND antlr_runtime_version VERSION_GREATER_EQUAL 4.10)
    set(upgrade COMMAND "${CMAKE_COMMAND}" "-DSTEM=${folder}/${name}" "-DHEADER=${CMAKE_SOURCE_DIR}/grammar/older_atn.h"
                -P "${upgrader}")
  endif()
  add_custom_command(
    OUTPUT ${sources} "${folder}/${name}Lexer.h" "${folder}/${name}Parser.h"
    COMMAND ${antlr_tool} -Dlanguage=Cpp -no-listener -Werror -encoding UTF-8 -package ${namespace}
            -Xexact-output-dir -o "${folder}" "${grammar}"
    ${upgrade}
    DEPENDS "${grammar}" "${upgrader}"
    COMMENT "Generating the ${name} parser")
  add_library(${target} STATIC ${sources})
  target_include_directories(${target} SYSTEM PUBLIC "${folder}" "${ANTLR_INCLUDE_DIR}")
  target_link_libraries(${target} PUBLIC Threads::Threads INTERFACE
    "$<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${ANTLR_RUNTIME},${ANTLR_SHARED_RUNTIME}>")
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  # Older tools write u8"" literals, whose type changed in C++20.
  target_compile_options(${target} PRIVATE -fno-char8_t -w)
endfunction()
