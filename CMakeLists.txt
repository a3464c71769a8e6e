cmake_minimum_required(VERSION 3.25)
project(Dotlight VERSION 0.1.0 LANGUAGES C CXX)

option(DOTLIGHT_TESTS "Build the tests" OFF)
option(CMAKE_UNITY_BUILD "Compile each target as one file" ON)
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
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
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
  set(COLD $<$<CONFIG:Release>:-O1>)
endif()

# The heaviest files take over a gigabyte to compile, so a Pi with 2 GB does one at a time.
cmake_host_system_information(RESULT MEGABYTES QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR COMPILERS "1 + (${MEGABYTES} - 1200) / 1200")
set_property(GLOBAL PROPERTY JOB_POOLS compilers=${COMPILERS})
set(CMAKE_JOB_POOL_COMPILE compilers)
set(CMAKE_JOB_POOL_LINK compilers)

find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
find_package(Boost 1.81 CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(GIF REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_library(CCTZ cctz REQUIRED)
add_library(cctz INTERFACE)
target_link_libraries(cctz INTERFACE ${CCTZ})
pkg_check_modules(alsa REQUIRED IMPORTED_TARGET alsa)
pkg_check_modules(avahi REQUIRED IMPORTED_TARGET avahi-client)
pkg_check_modules(fft REQUIRED IMPORTED_TARGET kissfft-float)
pkg_check_modules(freetype REQUIRED IMPORTED_TARGET freetype2)
pkg_check_modules(gpiod REQUIRED IMPORTED_TARGET libgpiod)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
pkg_check_modules(lua REQUIRED IMPORTED_TARGET lua5.4-c++)
pkg_check_modules(media REQUIRED IMPORTED_TARGET libjpeg libpng libwebp libwebpdemux libzstd zlib)
pkg_check_modules(mqtt REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(unicode REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(xml REQUIRED IMPORTED_TARGET pugixml)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)

# What all of our own code is compiled with.
add_library(options INTERFACE)
target_include_directories(options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(options INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
# GCC takes the files of a folder for headers once they are joined, and would warn of their types.
target_compile_options(options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
# Nothing reads errno or a floating-point flag after arithmetic, so sqrt and floor can be inline.
target_compile_options(options INTERFACE -fno-math-errno -fno-trapping-math)
math(EXPR VERSION_NUMBER "256 * ${PROJECT_VERSION_MAJOR} + ${PROJECT_VERSION_MINOR}")
target_compile_definitions(
  options INTERFACE _GLIBCXX_ASSERTIONS DOTLIGHT_VERSION="${PROJECT_VERSION}"
                    DOTLIGHT_VERSION_NUMBER=${VERSION_NUMBER}
                    DOTLIGHT_SANITIZED=$<IF:$<BOOL:${DOTLIGHT_SANITIZE}>,true,false>)
target_link_libraries(options INTERFACE Threads::Threads)

include(cmake/targets.cmake)

if(gpiod_VERSION VERSION_LESS 2)
  set(OTHER_GPIOD gpiod_v2.cpp)
else()
  set(OTHER_GPIOD gpiod_v1.cpp)
endif()

add_subdirectory(effects/builtin)
add_subdirectory(proto)
add_subdirectory(server/dashboard)

# Each target links only targets that stand above it here.
dotlight_folder(base base PUBLIC fmt::fmt PRIVATE Boost::headers)

dotlight_folder(hal hal)
dotlight_folder(hal_chip hal/chip PUBLIC base hal)
dotlight_folder(hal_lp581x hal/lp581x PUBLIC hal_chip)
dotlight_folder(hal_lp586x hal/lp586x PUBLIC hal_chip)
dotlight_folder(hal_sim hal/sim PUBLIC base hal)
dotlight_folder(hal_linux hal/linux EXCEPT ${OTHER_GPIOD} PUBLIC base hal PRIVATE PkgConfig::gpiod)

dotlight_folder(effects effects ALSO builtin sound text PUBLIC base
                PRIVATE Boost::headers effect_list PkgConfig::unicode)
dotlight_folder(effects_fonts effects/fonts PUBLIC effects PRIVATE PkgConfig::freetype)
dotlight_folder(effects_media effects/media PUBLIC effects PRIVATE GIF::GIF PkgConfig::media)
dotlight_folder(effects_script effects/script PUBLIC effects PRIVATE PkgConfig::lua)

dotlight_folder(config config PUBLIC effects hal_lp581x hal_lp586x PRIVATE Boost::headers)
dotlight_folder(config_parsers config/parsers PUBLIC base PRIVATE Boost::headers PkgConfig::yaml)
dotlight_folder(config_layout config/layout PUBLIC config
                PRIVATE Boost::headers config_parsers PkgConfig::xml)
dotlight_folder(config_yaml config/yaml PUBLIC config_layout config_parsers PRIVATE Boost::headers)

dotlight_folder(render server/render PUBLIC config)
dotlight_folder(output server/output PUBLIC config)
dotlight_folder(frame server/frame PUBLIC output render)
dotlight_folder(inputs server/inputs ALSO artnet ddp dmx net rdm sacn wled PUBLIC frame)
dotlight_folder(sound server/sound PUBLIC inputs
                PRIVATE PkgConfig::alsa PkgConfig::fft spdlog::spdlog)

dotlight_folder(simulation server/simulation PUBLIC config hal_sim PRIVATE spdlog::spdlog)
dotlight_folder(check server/check PUBLIC config)

dotlight_folder(common server/common PUBLIC config proto
                PRIVATE Boost::headers PkgConfig::zip spdlog::spdlog)
dotlight_folder(fixtures server/fixtures PUBLIC config PRIVATE common inputs PkgConfig::xml)
dotlight_folder(worker server/worker EXCEPT main.cpp PUBLIC effects)
dotlight_folder(loop server/loop PUBLIC base PRIVATE Boost::headers spdlog::spdlog)
dotlight_folder(loading server/loading PUBLIC common worker PRIVATE spdlog::spdlog)
dotlight_folder(library server/library PUBLIC loading PRIVATE spdlog::spdlog)
dotlight_folder(scenes server/scenes PUBLIC frame library)
dotlight_folder(chips server/chips PUBLIC common frame hal_sim loop PRIVATE Boost::headers)
dotlight_folder(light server/light PUBLIC cctz chips scenes PRIVATE spdlog::spdlog)
dotlight_folder(files server/files PUBLIC light)
dotlight_folder(sources server/sources PUBLIC common sound PRIVATE fixtures)
dotlight_folder(status server/status PUBLIC light sources PRIVATE spdlog::spdlog)
dotlight_folder(control server/control PUBLIC files status PRIVATE spdlog::spdlog)

dotlight_folder(api server/api ALSO auth PUBLIC common loop OpenSSL::SSL
                PRIVATE Boost::headers spdlog::spdlog)
dotlight_folder(settings server/settings PUBLIC api config_parsers control
                PRIVATE check config_yaml hal_linux simulation spdlog::spdlog)
dotlight_folder(api_controller server/api/controller PUBLIC settings)
dotlight_folder(api_grpc server/api/grpc PUBLIC api_controller PRIVATE grpc++_reflection proto_grpc)
dotlight_folder(api_http server/api/http PUBLIC api_controller
                PRIVATE dashboard PkgConfig::prometheus)
dotlight_folder(api_wled server/api/wled PUBLIC api_http)
dotlight_folder(api_http_transport server/api/http/transport PUBLIC api_wled PRIVATE Boost::headers)
dotlight_folder(api_mdns server/api/mdns PUBLIC config PRIVATE inputs PkgConfig::avahi
                                                               spdlog::spdlog)
dotlight_folder(api_mqtt server/api/mqtt PUBLIC api_controller
                PRIVATE PkgConfig::mqtt spdlog::spdlog)

dotlight_folder(daemon server/daemon EXCEPT main.cpp
                PUBLIC api_grpc api_http_transport api_mdns api_mqtt config_yaml hal_linux
                       spdlog::spdlog
                PRIVATE PkgConfig::systemd simulation)
dotlight_folder(cli server/cli EXCEPT main.cpp
                PRIVATE api api_mdns check CLI11::CLI11 config_yaml effects_media hal_linux library
                        proto_grpc simulation)

# This code only handles calls, files and messages, where the time to optimise it would be wasted.
foreach(target api_controller api_mdns api_mqtt api_wled check chips cli config_layout config_yaml
               control daemon files fixtures library light loading loop scenes settings simulation
               status worker)
  target_compile_options(${target} PRIVATE ${COLD})
endforeach()
# Effects and the mapper are small loops that gain much from being unrolled and inlined.
foreach(target effects render output frame)
  target_compile_options(${target} PRIVATE ${HOT})
endforeach()

add_executable(dotlightd server/daemon/main.cpp)
target_link_libraries(dotlightd PRIVATE CLI11::CLI11 daemon)
target_compile_options(dotlightd PRIVATE ${COLD})
add_executable(dotlight-worker server/worker/main.cpp)
target_link_libraries(dotlight-worker PRIVATE effects_fonts effects_media effects_script worker)
add_dependencies(dotlightd dotlight-worker)
add_executable(dotlight server/cli/main.cpp)
target_link_libraries(dotlight PRIVATE base cli)
add_executable(stream_frames EXCLUDE_FROM_ALL examples/stream_frames.cpp)
target_link_libraries(stream_frames PRIVATE options proto_grpc)

add_subdirectory(deploy)

if(DOTLIGHT_TESTS)
  add_executable(contact_sheet tools/contact_sheet.cpp)
  target_link_libraries(contact_sheet PRIVATE config PkgConfig::media)
  add_subdirectory(tests)
endif()

file(WRITE ${PROJECT_BINARY_DIR}/targets.txt "")
dotlight_describe_targets(${PROJECT_SOURCE_DIR})
