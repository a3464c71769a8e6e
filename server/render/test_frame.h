#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace dotlight::render {

/// Single dots to light instead of the canvas. Chips are checked more often while they are shown.
struct TestFrame {
  struct Dot {
    std::size_t chip = 0;
    std::size_t dot = 0;
    std::uint16_t level = 0;
  };

  std::uint64_t number = 0;  ///< The serial number of the test frame, or 0 while no test runs.
  std::vector<Dot> dots;
};

}  // namespace dotlight::render
