# tests/MODULE/*_test.cpp become bin/test-MODULE; each tests/system/test_*.py drives the built program as a user does.
include(GoogleTest)

add_library(kluft_api ALIAS kluft-library)
foreach(module ${kluft_modules} api)
  file(GLOB sources CONFIGURE_DEPENDS ${module}/*_test.cpp)
  if(sources)
    add_executable(test-${module} ${sources})
    target_include_directories(test-${module} PRIVATE .)
    # The tests only call the optimised modules, and compile several times faster without optimisation.
    target_compile_options(test-${module} PRIVATE -O0)
    target_compile_definitions(test-${module} PRIVATE KLUFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_libraries(test-${module} PRIVATE kluft_${module} GTest::gtest_main GTest::gmock)
    gtest_discover_tests(test-${module} TEST_PREFIX ${module}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  endif()
endforeach()

# The program's machinery around a study that fails, hangs or crashes on request.
add_executable(kluft-toy system/toy_main.cpp)
target_compile_options(kluft-toy PRIVATE -O0)
target_link_libraries(kluft-toy PRIVATE kluft_cli)
add_library(kluft-no-locks MODULE system/no_locks.cpp)
target_link_libraries(kluft-no-locks PRIVATE ${CMAKE_DL_LIBS})

# Built here for the lint checks; the test of the installation builds it as an outside project.
foreach(example example simulate)
  add_executable(kluft-${example} install/${example}.cpp)
  target_link_libraries(kluft-${example} PRIVATE kluft::kluft)
endforeach()
add_executable(kluft-host system/host_main.cpp)
target_link_libraries(kluft-host PRIVATE kluft::kluft MPI::MPI_CXX)

file(GLOB scripts CONFIGURE_DEPENDS system/test_*.py)
foreach(script ${scripts})
  get_filename_component(name "${script}" NAME_WE)
  string(REPLACE "test_" "system." name ${name})
  add_test(NAME ${name} COMMAND "${KLUFT_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider "${script}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "KLUFT_BUILD_DIR=${PROJECT_BINARY_DIR}" TIMEOUT 900)
endforeach()
