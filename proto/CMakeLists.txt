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

add_library(proto_grpc STATIC ${SERVICE_SOURCE})
target_link_libraries(proto_grpc PUBLIC proto PkgConfig::grpc)
