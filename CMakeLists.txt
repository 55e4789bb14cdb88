# Builds and installs the C++ library, which find_package(coneprog) gives as coneprog::coneprog.
# The Node addon needs no CMake: scripts/support/native.mjs builds it from the same lists in recipe/.
cmake_minimum_required(VERSION 3.21)

file(READ "${CMAKE_CURRENT_SOURCE_DIR}/package.json" package)
string(JSON version GET "${package}" version)
string(REGEX MATCH "^[0-9.]+" version "${version}")
project(coneprog VERSION ${version} LANGUAGES C CXX)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

option(CONEPROG_SYSTEM_CHOLMOD "Link the system's CHOLMOD, and download nothing" OFF)
option(CONEPROG_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(CONEPROG_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)

# Before the flags below, which are for our own code.
include(recipe/SuiteSparse.cmake)

if(MSVC)
  # Exceptions pass through SuiteSparse's C, which /EHsc would rule out.
  add_compile_options(/W3 /utf-8 /EHs /EHc- /DNOMINMAX)
else()
  file(STRINGS recipe/compile-flags.txt flags REGEX "^-")
  add_compile_options(${flags})
endif()
if(CONEPROG_SANITIZE)
  file(STRINGS recipe/sanitize-flags.txt sanitizers REGEX "^-")
elseif(CONEPROG_SANITIZE_THREADS)
  set(sanitizers -fsanitize=thread)
endif()
if(sanitizers)
  file(STRINGS recipe/debug-flags.txt flags REGEX "^-")
  add_compile_options(${sanitizers} ${flags})
  add_link_options(${sanitizers})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.cpp)
file(GLOB_RECURSE addon_sources native/addon/*.cpp)
list(REMOVE_ITEM sources ${addon_sources})

find_package(Threads REQUIRED)
add_library(coneprog SHARED ${sources})
add_library(coneprog::coneprog ALIAS coneprog)
set_target_properties(coneprog PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  WINDOWS_EXPORT_ALL_SYMBOLS ON)
target_compile_features(coneprog PUBLIC cxx_std_17)
target_include_directories(coneprog PRIVATE native PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/native/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(coneprog PRIVATE coneprog_suitesparse Threads::Threads ${CMAKE_DL_LIBS})
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(map "${PROJECT_SOURCE_DIR}/recipe/library.map")
  target_compile_options(coneprog PRIVATE -fno-semantic-interposition)
  # Never unloaded, because the pool's threads are detached.
  target_link_options(coneprog PRIVATE "LINKER:-z,nodelete" "LINKER:--version-script=${map}")
  set_target_properties(coneprog PROPERTIES LINK_DEPENDS "${map}")
endif()

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/coneprog")
install(TARGETS coneprog EXPORT coneprog)
install(DIRECTORY native/include/ TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT coneprog NAMESPACE coneprog:: FILE coneprogConfig.cmake DESTINATION "${config_folder}")
write_basic_package_version_file(coneprogConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES "${PROJECT_BINARY_DIR}/coneprogConfigVersion.cmake" DESTINATION "${config_folder}")
