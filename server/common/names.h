#pragma once

#include <string>

/// Checks on the names that users give to things. A wrong name throws `std::invalid_argument`.
namespace dotlight {

/// Checks that `name` is one short line of text.
void CheckName(const std::string& name);

/// Checks a name that becomes part of a path. The file then lies in its folder and is not hidden.
void CheckFileName(const std::string& name);

}  // namespace dotlight
