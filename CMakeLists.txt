# Under cmake-js this builds the Node addon. On its own it builds and installs the C++ library.
cmake_minimum_required(VERSION 3.21)

file(READ "${CMAKE_CURRENT_SOURCE_DIR}/package.json" package)
string(JSON version GET "${package}" version)
string(REGEX MATCH "^[0-9.]+" version "${version}")
project(coneprog VERSION ${version} LANGUAGES C CXX)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(CONEPROG_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(CONEPROG_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)

# Before the flags below, which are for our own code.
include(cmake/SuiteSparse.cmake)

if(MSVC)
  add_compile_options(/W3 /utf-8 /EHsc /DNOMINMAX)
else()
  file(STRINGS cmake/compile-flags.txt flags REGEX "^-")
  add_compile_options(${flags})
endif()
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_compile_options(-fno-semantic-interposition)
endif()
if(CONEPROG_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
elseif(CONEPROG_SANITIZE_THREADS)
  set(sanitizers -fsanitize=thread)
endif()
if(sanitizers)
  add_compile_options(${sanitizers} -O1 -g1 -fno-omit-frame-pointer -UNDEBUG -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()

find_package(Threads REQUIRED)

# The list of sources is the folder itself, here and in scripts/support/recipe.mjs.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS native/*.cpp)
file(GLOB_RECURSE addon_sources CONFIGURE_DEPENDS native/addon/*.cpp)
list(REMOVE_ITEM core_sources ${addon_sources})

add_library(coneprog_core OBJECT ${core_sources})
target_include_directories(coneprog_core PUBLIC native native/include)
target_link_libraries(coneprog_core PUBLIC coneprog_suitesparse Threads::Threads ${CMAKE_DL_LIBS})

# Links the solver into a shared object that exports only what `map` lists.
function(coneprog_link_core target map)
  target_link_libraries(${target} PRIVATE coneprog_core)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    # Never unloaded, because the pool's threads are detached.
    target_link_options(${target} PRIVATE "LINKER:-z,nodelete" "LINKER:--version-script=${map}")
    set_target_properties(${target} PROPERTIES LINK_DEPENDS "${map}")
  endif()
endfunction()

if(CMAKE_JS_VERSION)
  include(cmake/Addon.cmake)
else()
  include(cmake/Library.cmake)
endif()
