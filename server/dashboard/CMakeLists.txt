find_program(NODE node REQUIRED)
find_program(NPM npm REQUIRED)

set(MODULES ${PROJECT_SOURCE_DIR}/node_modules)
add_custom_command(
  OUTPUT ${MODULES}/.installed
  COMMAND ${NPM} ci --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch ${MODULES}/.installed
  DEPENDS ${PROJECT_SOURCE_DIR}/package-lock.json
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Installing the dashboard's packages"
  VERBATIM)

set(GENERATED ${CMAKE_CURRENT_SOURCE_DIR}/gen)
add_custom_command(
  OUTPUT ${GENERATED}/dotlight/v1/controller_pb.ts
  COMMAND ${CMAKE_COMMAND} -E make_directory ${GENERATED}
  COMMAND protobuf::protoc -I${PROJECT_SOURCE_DIR}/proto --plugin=${MODULES}/.bin/protoc-gen-es
          --es_opt=target=ts --es_out=${GENERATED} ${PROTOS}
  DEPENDS ${MODULES}/.installed ${PROTOS}
  COMMENT "Generating the API's TypeScript"
  VERBATIM)

file(GLOB_RECURSE SOURCES CONFIGURE_DEPENDS src/* ${PROJECT_SOURCE_DIR}/config/examples/*.lua)
add_custom_command(
  OUTPUT assets.cpp
  COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/build.mjs assets.cpp
  DEPENDS build.mjs tsconfig.json ${SOURCES} ${GENERATED}/dotlight/v1/controller_pb.ts
  COMMENT "Bundling the dashboard"
  VERBATIM)

add_library(dashboard STATIC assets.h ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
target_include_directories(dashboard PUBLIC ${PROJECT_SOURCE_DIR})
