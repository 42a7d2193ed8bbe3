# A script that writes OUTPUT, the definition of repro::ThisBuild(), for the experiment in the folder EXPERIMENT
# of the checkout ROOT, compiled by COMPILER (called COMPILER_NAME) with FLAGS.
cmake_minimum_required(VERSION 3.25)

# The code's version covers all that can shape a trial. What only presents results stays out, so that changing
# a figure, a claim or the sonde program keeps the stored trials.
file(GLOB_RECURSE sources RELATIVE ${ROOT} ${ROOT}/libs/* ${EXPERIMENT}/*)
list(FILTER sources INCLUDE REGEX "\\.(cc|h)$|CMakeLists\\.txt$")
set(exceptions ${sources})
list(FILTER sources EXCLUDE REGEX "^libs/(report|repro|tables|study|commands|views|cli|python)/|/items/")
list(FILTER exceptions INCLUDE REGEX "^libs/repro/.*/(trial|cache)\\.(cc|h)$")

# The compiler's macros tell its version, and what -march=native means on this machine.
string(STRIP "${FLAGS}" FLAGS)
separate_arguments(arguments UNIX_COMMAND "${FLAGS}")
execute_process(COMMAND ${COMPILER} ${arguments} -x c++ -E -dM /dev/null OUTPUT_VARIABLE macros
                COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "\n" ";" macros "${macros}")
list(SORT macros)

set(digest "${FLAGS}\n${macros}\n")
foreach(source IN LISTS sources exceptions ITEMS ci/targets.cmake)
  file(SHA256 ${ROOT}/${source} hash)
  string(APPEND digest "${source} ${hash}\n")
endforeach()
string(SHA256 code_version "${digest}")

set(commit "")
if(EXISTS ${ROOT}/.git)
  execute_process(COMMAND git -C ${ROOT} describe --always --dirty --abbrev=12 --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()

set(description "${COMPILER_NAME} ${FLAGS}")
configure_file(${CMAKE_CURRENT_LIST_DIR}/src/build_info.cc.in ${OUTPUT} @ONLY)
