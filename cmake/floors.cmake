# Fails if an include in Tandem's libraries runs against the order below. The build and the lint
# both run it:
#
#     cmake [-DROOT=SOURCE_FOLDER] -P cmake/floors.cmake
cmake_minimum_required(VERSION 3.25)

# Each library's floors, from the top. A file may include its own room, the floors under it, and
# the libraries that its own uses. Rooms that share a floor do not include each other. "." is the
# library's own folder, and a folder that is not named belongs to the one around it.
set(experiments_uses reductions algorithms em tcu)
set(experiments_floors
  python
  "program benchmarks"
  "paper builtin hardware"
  report
  "sweep formulas"
  print
  run
  "problems/graphs problems/networks problems/sequences problems/tensors"
  problems/matrices
  problems
  catalogue
  formats
  text)
set(reductions_uses algorithms em tcu)
set(reductions_floors "bounds models problems")
set(algorithms_uses tcu)
set(algorithms_floors twin external . "blocks tensors")
set(em_floors "policies counters" traces . stores)
set(tcu_floors precision . host kernels instructions)

if(NOT ROOT)
  cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH ROOT)
endif()
set(libraries experiments ${experiments_uses})

foreach(library ${libraries})
  set(depth 0)
  foreach(floor ${${library}_floors})
    math(EXPR depth "${depth} + 1")
    separate_arguments(floor)
    foreach(room ${floor})
      string(REPLACE "/." "" room ${library}/${room})
      set(depth_of_${room} ${depth})
    endforeach()
  endforeach()
endforeach()

# Sets `room` to the innermost named folder around `path`, or to nothing.
function(find_room path room)
  while(path AND NOT DEFINED depth_of_${path})
    cmake_path(GET path PARENT_PATH path)
  endwhile()
  set(${room} "${path}" PARENT_SCOPE)
endfunction()

# `header` is a path from the root, and `file` lies in `room` of `library`.
function(check_include library room file header)
  string(REGEX MATCH "^[^/]*" other_library ${header})
  find_room(${header} other_room)
  if(NOT EXISTS ${ROOT}/${header})
    message(SEND_ERROR "${file} includes ${header}, which is not there; "
                       "cmake/moved_headers.txt has today's path of a header that has moved")
  elseif(NOT (other_room STREQUAL room OR other_library IN_LIST ${library}_uses
              OR (other_library STREQUAL library
                  AND "${depth_of_${other_room}}" GREATER "${depth_of_${room}}")))
    message(SEND_ERROR "${file} includes ${header}, which is not under ${room}/ in the order of "
                       "cmake/floors.cmake; move what both need to a lower floor")
  endif()
endfunction()

foreach(library ${libraries})
  file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/${library}/*.[ch]pp)
  foreach(file ${files})
    find_room(${file} room)
    if(NOT room)
      message(SEND_ERROR "${file} is on no floor; give its folder a place in cmake/floors.cmake")
      continue()
    endif()
    cmake_path(GET file PARENT_PATH folder)
    file(STRINGS ${ROOT}/${file} lines REGEX "^[ \t]*#[ \t]*include")
    foreach(line ${lines})
      if(line MATCHES "include[ \t]*[<\"]tandem/([^>\"]+)")
        cmake_path(SET header NORMALIZE ${CMAKE_MATCH_1})
      elseif(line MATCHES "include[ \t]*\"([^\"]+\\.[ch]pp)\"")
        cmake_path(SET header NORMALIZE ${folder}/${CMAKE_MATCH_1})
      else()
        continue()
      endif()
      check_include(${library} ${room} ${file} ${header})
    endforeach()
  endforeach()
endforeach()
