# Defines the target coneprog_suitesparse: CHOLMOD and its orderings, from their pinned source.

set(suitesparse "${PROJECT_SOURCE_DIR}/vendor/suitesparse")
set(get_source "${PROJECT_SOURCE_DIR}/scripts/get-suitesparse.sh")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${get_source}")
# Windows may have no shell, and the tarball needs none.
if(NOT CMAKE_HOST_WIN32 OR NOT EXISTS "${suitesparse}/recipe.txt")
  execute_process(COMMAND sh "${get_source}" COMMAND_ERROR_IS_FATAL ANY)
endif()

foreach(kind sources includes)
  file(STRINGS "${suitesparse}/${kind}.txt" suitesparse_${kind})
  list(TRANSFORM suitesparse_${kind} PREPEND "${suitesparse}/")
endforeach()
file(STRINGS cmake/suitesparse-definitions.txt suitesparse_definitions REGEX "^[A-Z]")
file(STRINGS cmake/suitesparse-flags.txt suitesparse_flags REGEX "^-")

add_library(coneprog_suitesparse STATIC ${suitesparse_sources})
target_include_directories(coneprog_suitesparse SYSTEM PUBLIC ${suitesparse_includes})
target_include_directories(coneprog_suitesparse PRIVATE native)
target_compile_definitions(coneprog_suitesparse PRIVATE ${suitesparse_definitions})
if(MSVC)
  target_compile_definitions(coneprog_suitesparse PRIVATE NO_SSIZE_T)
  target_compile_options(coneprog_suitesparse PRIVATE /w /FIlinalg/cholmod_blas.h)
else()
  target_compile_options(coneprog_suitesparse PRIVATE ${suitesparse_flags})
endif()
