#pragma once

#include <span>
#include <string_view>

namespace dotlight::dashboard {

struct Asset {
  std::string_view path;  ///< As in a request.
  std::string_view content_type;
  std::string_view content;
};

/// The dashboard's files, which build.mjs bundles into the binary.
std::span<const Asset> Assets();

}  // namespace dotlight::dashboard
