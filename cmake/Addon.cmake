# The Node addon, coneprog.node. cmake-js sets the CMAKE_JS_ variables.

string(JSON napi_version GET "${package}" binary napi_versions 0)
file(STRINGS cmake/addon-definitions.txt definitions REGEX "^[A-Z]")

add_library(coneprog_addon SHARED ${addon_sources} ${CMAKE_JS_SRC})
set_target_properties(coneprog_addon PROPERTIES
  OUTPUT_NAME coneprog PREFIX "" SUFFIX .node CXX_VISIBILITY_PRESET hidden)
target_include_directories(coneprog_addon SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(coneprog_addon PRIVATE NAPI_VERSION=${napi_version} ${definitions})
target_link_libraries(coneprog_addon PRIVATE ${CMAKE_JS_LIB})
coneprog_link_core(coneprog_addon "${CMAKE_CURRENT_LIST_DIR}/addon.map")

if(MSVC)
  # Makes node.lib from the list of Node-API's functions.
  execute_process(
    COMMAND "${CMAKE_AR}" "/def:${CMAKE_JS_NODELIB_DEF}" "/out:${CMAKE_JS_NODELIB_TARGET}"
            ${CMAKE_STATIC_LINKER_FLAGS}
    COMMAND_ERROR_IS_FATAL ANY)
  target_link_libraries(coneprog_addon PRIVATE delayimp)
endif()

# The programs that test/native.test.ts builds and runs. The published package has none.
file(GLOB test_sources CONFIGURE_DEPENDS test/native/*.cpp)
foreach(source IN LISTS test_sources)
  cmake_path(GET source STEM name)
  add_executable(${name} EXCLUDE_FROM_ALL "${source}")
  target_link_libraries(${name} PRIVATE coneprog_core)
  if(NOT MSVC)
    # They take longer to compile than to run.
    target_compile_options(${name} PRIVATE -Og)
  endif()
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/$<CONFIG>")
endforeach()

if(CONEPROG_SANITIZE_THREADS)
  add_executable(races EXCLUDE_FROM_ALL test/threads/races.cpp)
  target_link_libraries(races PRIVATE coneprog_core)
  target_link_options(races PRIVATE "LINKER:--wrap=_ZN8coneprog11usableCoresEv")
endif()
