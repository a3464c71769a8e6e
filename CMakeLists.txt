cmake_minimum_required(VERSION 3.25)
project(Dotlight VERSION 0.1.0 LANGUAGES C CXX)

option(DOTLIGHT_TESTS "Build the tests" OFF)
set(DOTLIGHT_SANITIZE "" CACHE STRING "For clang: address (with undefined, and fuzzers) or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(DOTLIGHT_SANITIZE)
  set(SANITIZERS -fsanitize=${DOTLIGHT_SANITIZE})
  if(DOTLIGHT_SANITIZE STREQUAL address)
    list(APPEND SANITIZERS -fsanitize=undefined,float-cast-overflow,fuzzer-no-link)
  endif()
  add_compile_options(${SANITIZERS} -fno-sanitize-recover=all -O1 -gline-tables-only)
  add_link_options(${SANITIZERS})
else()
  set(HOT $<$<CONFIG:Release>:-O3>)
endif()

# The heaviest files take a gigabyte to compile, so a Pi with 2 GB does one at a time.
cmake_host_system_information(RESULT MEGABYTES QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR COMPILERS "1 + (${MEGABYTES} - 1200) / 1200")
set_property(GLOBAL PROPERTY JOB_POOLS compilers=${COMPILERS})
set(CMAKE_JOB_POOL_COMPILE compilers)
set(CMAKE_JOB_POOL_LINK compilers)

find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
find_package(Boost 1.81 CONFIG REQUIRED)
find_package(GIF REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(avahi REQUIRED IMPORTED_TARGET avahi-client)
pkg_check_modules(gpiod REQUIRED IMPORTED_TARGET libgpiod)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
pkg_check_modules(lua REQUIRED IMPORTED_TARGET lua5.4-c++)
pkg_check_modules(media REQUIRED IMPORTED_TARGET libzstd stb zlib)
pkg_check_modules(mqtt REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(xml REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp)

# What all of our own code is compiled with.
add_library(options INTERFACE)
target_include_directories(options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(options INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
# Nothing reads errno or a floating-point flag after arithmetic, so sqrt and floor can be inline.
target_compile_options(options INTERFACE -fno-math-errno -fno-trapping-math)
math(EXPR VERSION_NUMBER "256 * ${PROJECT_VERSION_MAJOR} + ${PROJECT_VERSION_MINOR}")
target_compile_definitions(
  options INTERFACE _GLIBCXX_ASSERTIONS DOTLIGHT_VERSION="${PROJECT_VERSION}"
                    DOTLIGHT_VERSION_NUMBER=${VERSION_NUMBER})
target_link_libraries(options INTERFACE Threads::Threads)

# The library of one folder: all of its sources, and what it may include.
function(dotlight_folder target folder)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "PUBLIC;PRIVATE;ALSO;EXCEPT")
  list(TRANSFORM arg_ALSO PREPEND ${folder}/)
  list(TRANSFORM arg_ALSO APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp ${arg_ALSO})
  list(TRANSFORM arg_EXCEPT PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/)
  list(REMOVE_ITEM sources ${arg_EXCEPT})
  add_library(${target} STATIC ${sources})
  target_link_libraries(${target} PUBLIC options ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

if(gpiod_VERSION VERSION_LESS 2)
  set(OTHER_GPIOD gpiod_v2.cpp)
else()
  set(OTHER_GPIOD gpiod_v1.cpp)
endif()

add_subdirectory(effects/builtin)
add_subdirectory(proto)
add_subdirectory(server/dashboard)

dotlight_folder(hal hal)
dotlight_folder(hal_lp581x hal/lp581x PUBLIC hal PRIVATE fmt::fmt)
dotlight_folder(hal_lp586x hal/lp586x PUBLIC hal)
dotlight_folder(hal_sim hal/sim PUBLIC hal)
dotlight_folder(hal_linux hal/linux EXCEPT ${OTHER_GPIOD} PUBLIC hal
                PRIVATE fmt::fmt PkgConfig::gpiod)
dotlight_folder(effects effects ALSO builtin PRIVATE Boost::headers effect_list)
# Shaders and the mapper are small loops that gain much from being unrolled and inlined.
target_compile_options(effects PRIVATE ${HOT})
dotlight_folder(effects_media effects/media PUBLIC effects
                PRIVATE fmt::fmt GIF::GIF PkgConfig::media)
dotlight_folder(effects_script effects/script PUBLIC effects PRIVATE fmt::fmt PkgConfig::lua)
dotlight_folder(config config PUBLIC effects fmt::fmt hal_lp581x hal_lp586x
                PRIVATE Boost::headers PkgConfig::xml PkgConfig::yaml)
dotlight_folder(engine server/engine PUBLIC config)
target_compile_options(engine PRIVATE ${HOT})
dotlight_folder(inputs server/inputs ALSO artnet ddp sacn PUBLIC engine PRIVATE fmt::fmt)
dotlight_folder(control server/control ALSO scenes PUBLIC effects_script hal_sim inputs proto
                PRIVATE Boost::headers effects_media spdlog::spdlog)
dotlight_folder(api server/api ALSO mqtt PUBLIC control OpenSSL::SSL
                PRIVATE Boost::headers dashboard grpc++_reflection PkgConfig::avahi PkgConfig::mqtt
                        PkgConfig::prometheus proto_grpc spdlog::spdlog)
dotlight_folder(daemon server/daemon EXCEPT main.cpp PUBLIC api hal_linux spdlog::spdlog
                PRIVATE PkgConfig::systemd)
dotlight_folder(cli server/cli EXCEPT main.cpp PRIVATE api effects_media hal_linux proto_grpc)

add_executable(dotlightd server/daemon/main.cpp)
target_link_libraries(dotlightd PRIVATE daemon)
add_executable(dotlight server/cli/main.cpp)
target_link_libraries(dotlight PRIVATE cli)
add_executable(stream_frames examples/stream_frames.cpp)
target_link_libraries(stream_frames PRIVATE options proto_grpc)

add_subdirectory(deploy)

if(DOTLIGHT_TESTS)
  add_executable(contact_sheet tools/contact_sheet.cpp)
  target_link_libraries(contact_sheet PRIVATE config PkgConfig::media)
  add_subdirectory(tests)
endif()
