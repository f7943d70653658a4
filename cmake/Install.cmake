# What `cmake --install` and CPack's Debian package hold.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS failtime)
if(FAILTIME_MPI)
  install(TARGETS failtime-mpi COMPONENT mpi)
endif()
install(TARGETS failtime_library EXPORT failtime)
install(DIRECTORY include/ TYPE INCLUDE)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/failtime")
install(EXPORT failtime NAMESPACE failtime:: FILE failtime-config.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(failtime-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${CMAKE_BINARY_DIR}/failtime-config-version.cmake" DESTINATION "${package_folder}")

install(DIRECTORY models example editors DESTINATION "${CMAKE_INSTALL_DATADIR}/failtime")
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

# install_printed(FILE ARGUMENT...) installs what the program prints for these arguments.
function(install_printed file)
  cmake_path(GET file PARENT_PATH folder)
  set(printed "${CMAKE_BINARY_DIR}/printed/${file}")
  file(MAKE_DIRECTORY "${CMAKE_BINARY_DIR}/printed/${folder}")
  add_custom_command(TARGET failtime POST_BUILD COMMAND failtime ${ARGN} > "${printed}" BYPRODUCTS "${printed}")
  install(FILES "${printed}" DESTINATION "${CMAKE_INSTALL_DATADIR}/${folder}")
endfunction()
install_printed(man/man1/failtime.1 --man)
install_printed(bash-completion/completions/failtime --completion bash)
install_printed(zsh/vendor-completions/_failtime --completion zsh)
install_printed(fish/vendor_completions.d/failtime.fish --completion fish)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The failtime project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# MPI gets a package of its own, so that the ordinary one does not need it.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME failtime)
set(CPACK_DEBIAN_UNSPECIFIED_DESCRIPTION "The program, the C++ library, the manual and the ready models.")
# Pango is loaded when a picture is drawn, so no link shows that it is needed.
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_DEPENDS "libpangocairo-1.0-0, fonts-dejavu-core")
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_RECOMMENDS graphviz)
set(CPACK_DEBIAN_MPI_DESCRIPTION "What mpirun needs to spread simulations and sweeps over several processes.")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "failtime (= ${PROJECT_VERSION}), openmpi-bin")
include(CPack)
