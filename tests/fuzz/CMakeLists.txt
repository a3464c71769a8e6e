add_custom_target(fuzzers COMMENT "Built the fuzzers")

# dotlight_fuzzer(NAME library...)
# A fuzzer is a program only where there is libFuzzer. Elsewhere it is known only to the linter.
function(dotlight_fuzzer name)
  if(DOTLIGHT_SANITIZE STREQUAL address)
    add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${name}.cpp)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE base ${ARGN})
endfunction()

add_dependencies(fuzzers dotlight-worker)

dotlight_fuzzer(config config_yaml frame simulation)
dotlight_fuzzer(layout config_yaml)
dotlight_fuzzer(packets config_yaml hal_sim inputs sound)
dotlight_fuzzer(picture effects_media)
dotlight_fuzzer(script config effects_script worker)
dotlight_fuzzer(show effects_media)
dotlight_fuzzer(websocket api_http api_mqtt api_wled config_yaml simulation spdlog::spdlog)
