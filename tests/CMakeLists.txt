find_package(benchmark CONFIG REQUIRED)
find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

# The kernel's side of spidev, i2c-dev and GPIO. End-to-end tests preload it under the daemon.
dotlight_folder(fake_kernel fake_kernel
                EXCEPT clock_preload.cpp disk_preload.cpp kernel_test.cpp preload.cpp
                PUBLIC hal_sim)
set_target_properties(base fake_kernel hal_sim PROPERTIES POSITION_INDEPENDENT_CODE ON)
add_library(clock_preload MODULE fake_kernel/clock_preload.cpp)
target_link_libraries(clock_preload PRIVATE options)
add_library(disk_preload MODULE fake_kernel/disk_preload.cpp)
target_link_libraries(disk_preload PRIVATE options)
add_library(fake_kernel_preload MODULE fake_kernel/preload.cpp)
target_link_libraries(fake_kernel_preload PRIVATE fake_kernel fmt::fmt PkgConfig::yaml
                                                  ${CMAKE_DL_LIBS})

add_library(wire MODULE bench/wire.cpp)
target_link_libraries(wire PRIVATE fake_kernel ${CMAKE_DL_LIBS})
add_executable(bench_peer bench/peer.cpp)
target_link_libraries(bench_peer PRIVATE base proto_grpc)
add_executable(bench_render bench/render.cpp)
target_link_libraries(bench_render PRIVATE benchmark::benchmark config_yaml frame hal_sim)
add_executable(bench_sound bench/sound.cpp)
target_link_libraries(bench_sound PRIVATE sound)

file(GLOB_RECURSE SOURCES CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(unit_tests ${SOURCES})
target_compile_definitions(unit_tests PRIVATE DOTLIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(unit_tests PRIVATE check daemon effects_fonts effects_media effects_script
                                         fake_kernel GTest::gmock_main PkgConfig::media rapidcheck
                                         simulation)
if(DOTLIGHT_SANITIZE STREQUAL thread)
  set_property(SOURCE support/allocations.cpp PROPERTY COMPILE_DEFINITIONS THREAD_SANITIZER)
endif()
# Tests are slow to optimise and quick to run.
target_compile_options(unit_tests PRIVATE -O0)
add_dependencies(unit_tests dotlight-worker)
# The tests of one folder are compiled as one file.
set_target_properties(unit_tests PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source ${SOURCES})
  cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE path)
  string(REGEX MATCH "^(server/)?[a-z_]+" folder ${path})
  # The services' tests have nearly all their headers in common.
  string(REGEX REPLACE "^server/(chips|daemon|files|library|light|loop|scenes|settings)$" services
                       folder ${folder})
  string(MAKE_C_IDENTIFIER ${folder} group)
  set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
endforeach()

# The end-to-end tests run the C++ example.
set_target_properties(stream_frames PROPERTIES EXCLUDE_FROM_ALL OFF)

add_subdirectory(fuzz)
