# Lists the effects, so that a new one is a new file and nothing more: fire.cpp gives EFFECT(fire).
file(GLOB SOURCES CONFIGURE_DEPENDS *.cpp)
set(LINES "")
foreach(source ${SOURCES})
  cmake_path(GET source STEM name)
  string(APPEND LINES "EFFECT(${name})\n")
endforeach()
file(GENERATE OUTPUT effect_list.h CONTENT "${LINES}")

add_library(effect_list INTERFACE)
target_include_directories(effect_list INTERFACE ${CMAKE_CURRENT_BINARY_DIR})
