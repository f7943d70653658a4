find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_native NO_EXTRAS native.cpp)
target_link_libraries(_native PRIVATE failtime_api failtime_options)
if(SKBUILD)
  install(TARGETS _native DESTINATION failtime)
  install(DIRECTORY ../models DESTINATION failtime)
endif()
