# Each reader has a program, and they differ only in what surrounds the input.
foreach(target text json xml table edges map checkpoint evaluate)
  add_executable(fuzz_${target} main.cpp)
  target_compile_definitions(fuzz_${target} PRIVATE FAILTIME_FUZZ_TARGET="${target}")
  target_link_libraries(fuzz_${target} PRIVATE failtime_fuzz_targets failtime_options)
  target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
endforeach()
