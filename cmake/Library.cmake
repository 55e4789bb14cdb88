# The C++ library, found by find_package(coneprog) and linked as coneprog::coneprog.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_library(coneprog SHARED)
add_library(coneprog::coneprog ALIAS coneprog)
set_target_properties(coneprog PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  WINDOWS_EXPORT_ALL_SYMBOLS ON)
target_compile_features(coneprog PUBLIC cxx_std_17)
target_include_directories(coneprog PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/native/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
coneprog_link_core(coneprog "${CMAKE_CURRENT_LIST_DIR}/library.map")

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/coneprog")
install(TARGETS coneprog EXPORT coneprog)
install(DIRECTORY native/include/ TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT coneprog NAMESPACE coneprog:: FILE coneprogConfig.cmake DESTINATION "${config_folder}")
write_basic_package_version_file(coneprogConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES "${PROJECT_BINARY_DIR}/coneprogConfigVersion.cmake" DESTINATION "${config_folder}")
install(DIRECTORY "${suitesparse}/" DESTINATION "${CMAKE_INSTALL_DOCDIR}/suitesparse"
  FILES_MATCHING REGEX "/(License|LICENSE|README|SOURCE)\\.txt$")
