# A project of its own, which builds against an installed failtime.
cmake_minimum_required(VERSION 3.16)
project(study LANGUAGES CXX)

find_package(failtime 0.1 REQUIRED)
add_executable(study study.cpp)
target_link_libraries(study PRIVATE failtime::failtime)
