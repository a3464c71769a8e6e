#include "server/common/names.h"

#include <cstddef>

#include "base/text.h"

namespace dotlight {
namespace {

/// This is the longest name that Linux's file systems take.
constexpr std::size_t kMaxNameBytes = 255;

}  // namespace

void CheckName(const std::string& name) {
  if (name.empty() || name.size() > kMaxNameBytes || !IsPrintable(name))
    Refuse("a name must be one line of 1 to {} bytes, but is {}", kMaxNameBytes, Quote(name));
}

void CheckFileName(const std::string& name) {
  CheckName(name);
  if (name.starts_with('.') || name.find_first_of("/\\") != std::string::npos)
    Refuse("{} cannot name a file: it has a slash, or starts with a dot", Quote(name));
}

}  // namespace dotlight
