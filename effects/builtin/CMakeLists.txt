# Lists the effects, so that a new one is a new file and nothing more: fire.cpp gives EFFECT(kFire).
file(GLOB SOURCES CONFIGURE_DEPENDS *.cpp)
set(LINES "")
foreach(source ${SOURCES})
  cmake_path(GET source STEM name)
  string(SUBSTRING ${name} 0 1 initial)
  string(SUBSTRING ${name} 1 -1 rest)
  string(TOUPPER ${initial} initial)
  string(APPEND LINES "EFFECT(k${initial}${rest})\n")
endforeach()
file(GENERATE OUTPUT effect_list.h CONTENT "${LINES}")

add_library(effect_list INTERFACE)
target_include_directories(effect_list INTERFACE ${CMAKE_CURRENT_BINARY_DIR})
