include(CMakePackageConfigHelpers)

# On a cluster the libraries lie in their modules' folders, where the installed program must still find them.
set_target_properties(kluft kluft-mesher kluft-gdal kluft-library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS kluft kluft-mesher)
cmake_path(SET module_folder NORMALIZE "${CMAKE_INSTALL_BINDIR}/../lib/kluft")
install(TARGETS kluft-gdal LIBRARY DESTINATION "${module_folder}")
install(TARGETS kluft-library EXPORT kluft)
install(DIRECTORY include/kluft TYPE INCLUDE)
install(DIRECTORY inputs jobs DESTINATION "${CMAKE_INSTALL_DATADIR}/kluft" USE_SOURCE_PERMISSIONS PATTERN "*.h5*" EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

# `kluft report` looks for the Python package at this place beside its bin folder, in the build tree as in a prefix.
cmake_path(SET python_folder NORMALIZE "${CMAKE_INSTALL_BINDIR}/../share/kluft/python")
install(DIRECTORY tools/kluft DESTINATION "${python_folder}" PATTERN __pycache__ EXCLUDE)
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/kluft/python")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/tools/kluft" "${PROJECT_BINARY_DIR}/share/kluft/python/kluft" SYMBOLIC)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/kluft")
install(EXPORT kluft NAMESPACE kluft:: FILE kluft-config.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(kluft-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/kluft-config-version.cmake" DESTINATION "${package_folder}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Kluft project" CACHE STRING "The package's maintainer")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Generates fracture networks and computes their breakthrough curves, on a laptop or a cluster.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS mpi-default-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-serial, python3-h5py, python3-matplotlib, python3-scipy")
include(CPack)
