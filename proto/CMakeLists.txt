file(GLOB PROTOS CONFIGURE_DEPENDS dotlight/v1/*.proto)
set(PROTOS ${PROTOS} PARENT_SCOPE)
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)
find_program(GRPC_PYTHON_PLUGIN grpc_python_plugin REQUIRED)

set(OUT ${CMAKE_CURRENT_BINARY_DIR})
set(SERVICE ${CMAKE_CURRENT_SOURCE_DIR}/dotlight/v1/controller.proto)
set(SERVICE_SOURCE ${OUT}/dotlight/v1/controller.grpc.pb.cc)
list(TRANSFORM PROTOS REPLACE ".*/(.*)\\.proto$" "${OUT}/dotlight/v1/\\1.pb.cc"
     OUTPUT_VARIABLE MESSAGE_SOURCES)
list(TRANSFORM MESSAGE_SOURCES REPLACE "cc$" "h" OUTPUT_VARIABLE MESSAGE_HEADERS)

# Python gets its modules too, in build/python, for the examples and the tests.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
add_custom_command(
  OUTPUT ${MESSAGE_SOURCES} ${MESSAGE_HEADERS} ${SERVICE_SOURCE}
         ${OUT}/dotlight/v1/controller.grpc.pb.h
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${OUT}
          --python_out=${PROJECT_BINARY_DIR}/python ${PROTOS}
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR}
          --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} --grpc_out=${OUT}
          --plugin=protoc-gen-pygrpc=${GRPC_PYTHON_PLUGIN}
          --pygrpc_out=${PROJECT_BINARY_DIR}/python ${SERVICE}
  DEPENDS ${PROTOS}
  COMMENT "Generating the API's C++ and Python"
  VERBATIM)

add_library(proto STATIC ${MESSAGE_SOURCES})
target_include_directories(proto SYSTEM PUBLIC ${OUT})
target_link_libraries(proto PUBLIC protobuf::libprotobuf)

# protoc gives two private arrays the same name in every file. They get names of their own here, so
# that the files can be compiled as one.
set(UNIQUE_NAMES [[
#include <google/protobuf/generated_message_reflection.h>
#define PASTE(name, id) name##id
#define UNIQUE(name, id) PASTE(name, id)
#define schemas UNIQUE(schemas_, FILE_ID)
#define file_default_instances UNIQUE(default_instances_, FILE_ID)
]])
set_target_properties(proto PROPERTIES UNITY_BUILD_UNIQUE_ID FILE_ID
                                       UNITY_BUILD_CODE_BEFORE_INCLUDE "${UNIQUE_NAMES}")

add_library(proto_grpc STATIC ${SERVICE_SOURCE})
target_link_libraries(proto_grpc PUBLIC proto PkgConfig::grpc)
target_compile_options(proto_grpc PRIVATE ${COLD})
