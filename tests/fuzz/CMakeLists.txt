add_custom_target(fuzzers COMMENT "Built the fuzzers")

# A fuzzer is a program only where there is libFuzzer. Elsewhere it is known only to the linter.
function(dotlight_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  if(DOTLIGHT_SANITIZE STREQUAL address)
    add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp ${arg_SOURCES})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${name}.cpp)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE hal_sim spdlog::spdlog ${arg_LINK})
endfunction()

# These are compiled again, so that the fuzzers need not wait for gRPC and Beast.
set(SIMULATION ${PROJECT_SOURCE_DIR}/server/daemon/simulation.cpp)
set(API conversation json metrics mqtt/light routes tokens)
list(TRANSFORM API REPLACE ".+" ${PROJECT_SOURCE_DIR}/server/api/\\0.cpp)

dotlight_fuzzer(config SOURCES ${SIMULATION} LINK engine)
dotlight_fuzzer(layout LINK config)
dotlight_fuzzer(packets LINK inputs)
dotlight_fuzzer(picture LINK effects_media)
dotlight_fuzzer(show LINK effects_media)
dotlight_fuzzer(websocket SOURCES ${API} ${SIMULATION}
                LINK control dashboard OpenSSL::Crypto PkgConfig::prometheus)
