#pragma once

#include <cerrno>
#include <cstddef>
#include <memory>
#include <string>

#include "hal/platform.h"

/// A small wrapper around libgpiod, whose versions 1 and 2 share no API. The build picks
/// gpiod_v1.cpp or gpiod_v2.cpp. Failures throw `std::system_error`.
namespace dotlight::hal::gpiod {

inline constexpr const char* kConsumer = "dotlight";

struct ChipInfo {
  std::string label;
  std::size_t lines = 0;
};

ChipInfo Inspect(const std::string& path);

/// Claims a line as an output that starts low.
std::unique_ptr<OutputLine> RequestOutput(const std::string& path, unsigned line);

template <typename T>
using Handle = std::unique_ptr<T, void (*)(T*)>;

/// Takes ownership of an object that libgpiod returned. Throws if it is null, which means that the
/// call failed.
template <typename T>
Handle<T> Own(T* object, void (*release)(T*)) {
  if (object == nullptr) throw std::system_error(errno, std::generic_category());
  return {object, release};
}

}  // namespace dotlight::hal::gpiod
