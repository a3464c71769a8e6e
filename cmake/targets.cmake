# dotlight_folder(TARGET FOLDER [PUBLIC library...] [PRIVATE library...] [ALSO subfolder...]
#                 [EXCEPT file...])
#
# Makes a library of all the files in a folder. They may include only what the target links, and
# its headers only what it links as PUBLIC; tools/check_includes.py holds them to that.
#
# Most of a file's compile time goes into the headers that it includes, so a folder is compiled as
# one file. Names in anonymous namespaces must therefore differ within a folder.
function(dotlight_folder target folder)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "PUBLIC;PRIVATE;ALSO;EXCEPT")
  set(files "")
  foreach(subfolder "" ${arg_ALSO})
    cmake_path(APPEND folder "${subfolder}" * OUTPUT_VARIABLE pattern)
    file(GLOB found CONFIGURE_DEPENDS ${pattern}.cpp ${pattern}.h)
    list(APPEND files ${found})
  endforeach()
  list(TRANSFORM arg_EXCEPT PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/)
  list(REMOVE_ITEM files ${arg_EXCEPT})
  if(files MATCHES "\\.cpp")
    add_library(${target} STATIC ${files})
    target_link_libraries(${target} PUBLIC options ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  else()
    add_library(${target} INTERFACE ${files})
    target_link_libraries(${target} INTERFACE options ${arg_PUBLIC})
  endif()
endfunction()

# Writes the files and the links of every target below a folder into the build's targets.txt,
# for tools/check_includes.py.
function(dotlight_describe_targets folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target ${targets})
    file(APPEND ${PROJECT_BINARY_DIR}/targets.txt "${target}")
    foreach(property SOURCE_DIR SOURCES LINK_LIBRARIES INTERFACE_LINK_LIBRARIES)
      get_property(value TARGET ${target} PROPERTY ${property})
      file(APPEND ${PROJECT_BINARY_DIR}/targets.txt "\t${value}")
    endforeach()
    file(APPEND ${PROJECT_BINARY_DIR}/targets.txt "\n")
  endforeach()
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(subfolder ${subfolders})
    dotlight_describe_targets(${subfolder})
  endforeach()
endfunction()
