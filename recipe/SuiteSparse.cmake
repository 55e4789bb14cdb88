# Defines the target coneprog_suitesparse: CHOLMOD and its orderings.

if(CONEPROG_SYSTEM_CHOLMOD)
  find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
  find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
  add_library(coneprog_suitesparse INTERFACE)
  target_include_directories(coneprog_suitesparse SYSTEM INTERFACE "${CHOLMOD_INCLUDE_DIR}")
  target_link_libraries(coneprog_suitesparse INTERFACE "${CHOLMOD_LIBRARY}")
  target_compile_definitions(coneprog_suitesparse INTERFACE CONEPROG_SYSTEM_CHOLMOD)
  return()
endif()

set(suitesparse "${PROJECT_SOURCE_DIR}/vendor/suitesparse")
if(NOT EXISTS "${suitesparse}/SOURCE.txt")
  find_program(CONEPROG_NODE node)
  if(NOT CONEPROG_NODE)
    message(FATAL_ERROR "In a checkout, getting SuiteSparse's source takes Node. Install it, or build "
      "from the package's tarball, which has that source, or pass -DCONEPROG_SYSTEM_CHOLMOD=ON.")
  endif()
  execute_process(COMMAND "${CONEPROG_NODE}" "${PROJECT_SOURCE_DIR}/scripts/get-suitesparse.mjs"
    COMMAND_ERROR_IS_FATAL ANY)
endif()

foreach(list sources includes flags)
  file(STRINGS recipe/suitesparse-${list}.txt suitesparse_${list} REGEX "^[^#]")
endforeach()
list(TRANSFORM suitesparse_sources PREPEND "${suitesparse}/")
list(TRANSFORM suitesparse_includes PREPEND "${suitesparse}/")

add_library(coneprog_suitesparse STATIC ${suitesparse_sources})
target_include_directories(coneprog_suitesparse SYSTEM PUBLIC ${suitesparse_includes})
target_include_directories(coneprog_suitesparse PRIVATE native)
if(MSVC)
  list(FILTER suitesparse_flags INCLUDE REGEX "^-D")
  list(APPEND suitesparse_flags -DNO_SSIZE_T /w /FIlinalg/cholmod_hooks.h)
endif()
target_compile_options(coneprog_suitesparse PRIVATE ${suitesparse_flags})
install(DIRECTORY "${suitesparse}/" DESTINATION "${CMAKE_INSTALL_DOCDIR}/suitesparse"
  FILES_MATCHING REGEX "/(License|LICENSE|README|SOURCE)\\.txt$")
